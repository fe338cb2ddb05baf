import { resolve } from "node:path";
import { kindOf } from "../../scene/file_kind.ts";
import { sceneIn } from "../../scene/load.ts";
import type { Scene } from "../../scene/scene.ts";
import { type Origin, readDocument } from "../../support/document.ts";
import { checkInTurn } from "../../support/faults.ts";
import { quoted } from "../../support/printable.ts";
import { filesMatching, whyNoFile } from "./files.ts";

/**
 * The scenes that a spec's paths and patterns name. A file that several of them match counts once, and a pattern passes
 * over the specs that lie among its scenes.
 * @throws InputError if one matches no scene, a scene is bad, or two have one name.
 */
export async function scenesOf(patterns: readonly string[], folder: string, origin: Origin): Promise<Scene[]> {
  const scenes = new Map<string, Scene>(), filesByName = new Map<string, string>();
  await checkInTurn(patterns, async (pattern, index) => {
    const refusal = (message: string): Error => origin.errorAt(["scenes", index], message);
    const files = filesMatching(pattern, folder);
    if (files.length === 0) throw refusal(whyNoFile(pattern, folder));
    await checkInTurn(files.filter((file) => !scenes.has(resolve(file))), async (file) => {
      const document = await readDocument(file);
      if (kindOf(document.data) === "spec") return;
      const scene = sceneIn(document), other = filesByName.get(scene.name);
      if (other !== undefined) throw refusal(`${other} and ${file} are both named ${quoted(scene.name)}; rename one`);
      filesByName.set(scene.name, file);
      scenes.set(resolve(file), scene);
    });
    if (!files.some((file) => scenes.has(resolve(file)))) {
      throw refusal(`${files[0]} is a spec, not a scene; name files that have a robot and obstacles`);
    }
  });
  return [...scenes.values()];
}
