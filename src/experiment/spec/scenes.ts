import { resolve } from "node:path";
import { loadScene } from "../../scene/load.ts";
import type { Scene } from "../../scene/scene.ts";
import type { Origin } from "../../support/document.ts";
import { quoted } from "../../support/printable.ts";
import { filesMatching, whyNoFile } from "./files.ts";

/**
 * The scenes that a spec's paths and patterns name. A file that several of them match counts once.
 * @throws InputError if one matches nothing, a scene is bad, or two have one name.
 */
export async function scenesOf(patterns: readonly string[], folder: string, origin: Origin): Promise<Scene[]> {
  const scenes: Scene[] = [], seen = new Set<string>(), filesByName = new Map<string, string>();
  for (const [index, pattern] of patterns.entries()) {
    const files = filesMatching(pattern, folder);
    if (files.length === 0) throw origin.errorAt(["scenes", index], whyNoFile(pattern, folder));
    for (const file of files.filter((file) => !seen.has(resolve(file)))) {
      seen.add(resolve(file));
      const scene = await loadScene(file), other = filesByName.get(scene.name);
      if (other !== undefined) {
        throw origin.errorAt(
          ["scenes", index],
          `${other} and ${file} are both named ${quoted(scene.name)}; rename one`,
        );
      }
      filesByName.set(scene.name, file);
      scenes.push(scene);
    }
  }
  return scenes;
}
