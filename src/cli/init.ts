import { join } from "node:path";
import { OWN_ROOT } from "../experiment/provenance.ts";
import { atFile } from "../results/files.ts";
import { InputError } from "../support/input_error.ts";
import { type Command, defineCommand, EXIT } from "./command.ts";

/** The spec that `init` writes, and that `bench` looks for when it is given none. */
export const OWN_SPEC = "mms-bench.yaml";

/** By where each goes, its original among our own files. */
const ORIGINALS = {
  [OWN_SPEC]: "experiments/starter/mms-bench.yaml",
  "scenes/corner.yaml": "experiments/starter/scenes/corner.yaml",
  ".mms-bench/spec.schema.json": "docs/schemas/spec.schema.json",
  ".mms-bench/scene.schema.json": "docs/schemas/scene.schema.json",
};

/** `init`: writes a small spec and scene into the current folder. */
export const command: Command = defineCommand({
  operands: [],
  description: [
    `Writes the spec ${OWN_SPEC} and a scene into this folder, with their JSON Schemas for editors.`,
    "bench with no spec then runs it. No file is replaced.",
  ].join("\n"),
  flags: {},
  examples: [""],

  run({ invocation }): Promise<number> {
    const files = Object.entries(ORIGINALS)
      .map(([file, original]) => ({ file, text: Deno.readTextFileSync(join(OWN_ROOT, original)) }));
    const due = files.filter(({ file, text }) => isDue(file, text));
    for (const { file } of due) atFile(join(file, ".."), () => Deno.mkdirSync(join(file, ".."), { recursive: true }));
    for (const { file, text } of due) atFile(file, () => Deno.writeTextFileSync(file, text, { createNew: true }));
    console.log(files.map((each) => `${due.includes(each) ? "Wrote" : "Kept "} ${each.file}`).join("\n"));
    console.error(`Next: ${invocation.replace(/init$/, "bench")}`);
    return Promise.resolve(EXIT.done);
  },
});

/** @throws InputError if something other than this text is there. */
function isDue(file: string, text: string): boolean {
  const found = atFile(file, () => lstatOf(file));
  if (!found) return true;
  if (found.isFile && atFile(file, () => Deno.readTextFileSync(file)) === text) return false;
  throw new InputError(`${file}: it exists already, so nothing was written; move it, or run init in an empty folder`);
}

function lstatOf(file: string): Deno.FileInfo | undefined {
  try {
    return Deno.lstatSync(file);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw error;
  }
}
