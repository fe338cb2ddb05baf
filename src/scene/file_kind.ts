/** What the content of a file evidently is, by its keys. Scenes and specs share their formats, and are often mixed up. */
export function kindOf(data: unknown): "scene" | "discopygal" | "spec" | undefined {
  const keys = typeof data === "object" && data !== null ? Object.keys(data).map((key) => key.toLowerCase()) : [];
  if (keys.includes("__class__") || (keys.includes("robots") && keys.includes("metadata"))) return "discopygal";
  const isScene = keys.includes("robot") || keys.includes("obstacles"), isSpec = keys.includes("planners");
  if (isScene === isSpec) return undefined;
  return isScene ? "scene" : "spec";
}

/** How a file is written: as its ending says, or else as its text shows. A `document` is JSON or YAML. */
export function formatOf(file: string, text: string): "document" | "svg" | "ompl-app" {
  if (/\.(jsonc?|ya?ml)$/i.test(file)) return "document";
  if (/\.svg$/i.test(file)) return "svg";
  if (/\.cfg$/i.test(file)) return "ompl-app";
  if (/^\s*<[?!a-z]/i.test(text)) return "svg";
  return /^[ \t]*\[problem\]/im.test(text) ? "ompl-app" : "document";
}
