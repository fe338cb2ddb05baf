/** What the content of a file evidently is, by its keys. Scenes and specs share their formats, and are often mixed up. */
export function kindOf(data: unknown): "scene" | "spec" | undefined {
  const keys = typeof data === "object" && data !== null ? Object.keys(data).map((key) => key.toLowerCase()) : [];
  const isScene = keys.includes("robot") || keys.includes("obstacles"), isSpec = keys.includes("planners");
  if (isScene === isSpec) return undefined;
  return isScene ? "scene" : "spec";
}
