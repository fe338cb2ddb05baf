import type { Scene } from "./scene.ts";

/** A scene as our JSON, with a line for each obstacle and each query. Reading it gives the same numbers back. */
export function formatScene({ name, source, license, bounds, confine, robot, obstacles, queries }: Scene): string {
  const inLine = (value: unknown): string => JSON.stringify(value).replace(/[,:]/g, "$& ");
  const inLines = (items: readonly unknown[]): string =>
    items.length === 0 ? "[]" : `[\n${items.map((item) => `    ${inLine(item)}`).join(",\n")}\n  ]`;
  const entries = Object.entries({
    name: JSON.stringify(name),
    source: JSON.stringify(source),
    license: JSON.stringify(license),
    bounds: inLine(bounds),
    confine: inLine(confine),
    robot: inLine(robot),
    obstacles: inLines(obstacles.map(({ outer, holes }) => holes.length > 0 ? { outer, holes } : { outer })),
    queries: inLines(queries),
  }).filter(([, text]) => text !== undefined);
  return `{\n${entries.map(([key, text]) => `  "${key}": ${text}`).join(",\n")}\n}\n`;
}
