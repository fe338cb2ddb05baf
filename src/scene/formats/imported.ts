// What the readers of other programs' files have in common.
import { parse } from "node:path";
import type { Bounds, Point, Query, World } from "../../geometry/types.ts";
import { parseScene, type SceneOrigin } from "../parse.ts";
import type { SceneFile } from "../scene.ts";

/** What a reader made of a file. */
export interface Imported extends World {
  readonly name?: string;
  readonly queries: readonly Query[];
  /** What the file is, as in "an SVG drawing". */
  readonly format: string;
  readonly notes: readonly string[];
}

/**
 * Validates it as any scene. The notes go into its `source`, so that they stay with it in results and converted files.
 * @param origin Turns a place in the scene into one in the file.
 */
export function sceneFileOf({ format, notes, ...content }: Imported, origin: SceneOrigin): SceneFile {
  const source = [`Imported from ${format}`, ...notes].join("; ");
  return { scene: parseScene({ ...content, source }, origin, parse(origin.name).name), notes };
}

/** The smallest box round some points. */
export function boxAround(points: Iterable<readonly [number, number, ...number[]]>): Bounds {
  let left = Infinity, bottom = Infinity, right = -Infinity, top = -Infinity;
  for (const [x, y] of points) {
    left = Math.min(left, x);
    bottom = Math.min(bottom, y);
    right = Math.max(right, x);
    top = Math.max(top, y);
  }
  return { min: [left, bottom], max: [right, top] };
}

/** The middle of a box. */
export function centreOf({ min, max }: Bounds): Point {
  return [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2];
}

/** The longer side of a box. */
export function sizeOf({ min, max }: Bounds): number {
  return Math.max(max[0] - min[0], max[1] - min[1]);
}
