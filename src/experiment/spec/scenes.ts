import { resolve } from "node:path";
import { readIfScene } from "../../scene/load.ts";
import type { Scene } from "../../scene/scene.ts";
import type { Origin } from "../../support/document.ts";
import { checkInTurn } from "../../support/faults.ts";
import { quoted } from "../../support/printable.ts";
import { filesMatching, whyNoFile } from "./files.ts";

/**
 * The scenes that a spec's paths and patterns name. A file that several of them match counts once, and a pattern passes
 * over the specs and meshes that lie among its scenes.
 * @throws InputError if one matches no scene, a scene is bad, or two have one name.
 */
export async function scenesOf(
  patterns: readonly string[],
  folder: string,
  origin: Origin,
  onNote?: (note: string) => void,
): Promise<Scene[]> {
  const scenes = new Map<string, Scene>(), filesByName = new Map<string, string>(), others = new Map<string, string>();
  await checkInTurn(patterns, async (pattern, index) => {
    const refusal = (message: string): Error => origin.errorAt(["scenes", index], message);
    const files = filesMatching(pattern, folder);
    if (files.length === 0) throw refusal(whyNoFile(pattern, folder));
    await checkInTurn(files.filter((file) => !scenes.has(resolve(file))), async (file) => {
      const scene = await readIfScene(file, onNote);
      if (typeof scene === "string") return void others.set(file, scene);
      const other = filesByName.get(scene.name);
      if (other !== undefined) throw refusal(`${other} and ${file} are both named ${quoted(scene.name)}; rename one`);
      filesByName.set(scene.name, file);
      scenes.set(resolve(file), scene);
    });
    if (!files.some((file) => scenes.has(resolve(file)))) {
      throw refusal(
        `${files[0]} is a ${others.get(files[0]!)}, not a scene; name files that have a robot and obstacles`,
      );
    }
  });
  return [...scenes.values()];
}
