import { parse } from "node:path";
import { readDocument } from "../support/document.ts";
import { parseScene } from "./parse.ts";
import type { Scene } from "./scene.ts";

/**
 * Reads and validates a scene in JSON or YAML. One that gives no name is named after its file.
 * @throws InputError that names the file, the place in it, the cause and the cure.
 */
export async function loadScene(file: string): Promise<Scene> {
  const document = await readDocument(file);
  return parseScene(document.data, document, parse(file).name);
}
