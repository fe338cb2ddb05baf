import { parse } from "node:path";
import { type Document, readDocument } from "../support/document.ts";
import { kindOf } from "./file_kind.ts";
import { parseScene } from "./parse.ts";
import type { Scene } from "./scene.ts";

/**
 * Reads and validates a scene in JSON or YAML. One that gives no name is named after its file.
 * @throws InputError that names the file, the place in it, the cause and the cure.
 */
export async function loadScene(file: string): Promise<Scene> {
  return sceneIn(await readDocument(file));
}

/** `loadScene` for a file that has been read. */
export function sceneIn(document: Document): Scene {
  if (kindOf(document.data) === "spec") {
    throw document.errorAt([], "this is a spec, not a scene; name one of its scenes, or check it with bench --dry-run");
  }
  return parseScene(document.data, document, parse(document.name).name);
}
