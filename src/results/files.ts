import { InputError } from "../support/input_error.ts";
import { fileFaultOf } from "../support/text_file.ts";

/** The files of a results folder. */
export const FILES = {
  runs: "runs.csv",
  summary: "summary.csv",
  paths: "paths.jsonl",
  proofs: "proofs.jsonl",
  manifest: "manifest.json",
} as const;

/** Does something to a file, and words an ordinary fault, such as a full disk, for the user. */
export function atFile<T>(file: string, use: () => T): T {
  try {
    return use();
  } catch (error) {
    const fault = fileFaultOf(error);
    throw fault === undefined ? error : new InputError(`${file}: ${fault}`, { cause: error });
  }
}

/** Writes all of the bytes: one call of the system's may take only some. */
export function writeAll(file: { writeSync(bytes: Uint8Array): number }, content: string | Uint8Array): void {
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  for (let written = 0; written < bytes.length;) written += file.writeSync(bytes.subarray(written));
}

/** Replaces a file in one step, so that a kill or a full disk leaves either the old content or the new. */
export function replaceFile(file: string, pieces: Iterable<string | Uint8Array>): void {
  const draft = `${file}.draft`;
  atFile(file, () => {
    const opened = Deno.openSync(draft, { write: true, create: true, truncate: true });
    try {
      for (const piece of pieces) writeAll(opened, piece);
      opened.syncDataSync();
    } catch (error) {
      Deno.removeSync(draft);
      throw error;
    } finally {
      opened.close();
    }
    Deno.renameSync(draft, file);
  });
}
