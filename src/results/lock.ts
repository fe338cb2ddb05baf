import { join } from "node:path";
import { InputError } from "../support/input_error.ts";
import { atFile } from "./files.ts";

/**
 * Keeps other benches out of a folder until it is disposed of. The system lets go of the lock when its holder dies, so
 * a file that was left behind locks nothing.
 * @throws InputError if another bench has it.
 */
export function lockFolder(folder: string): Disposable {
  const file = join(folder, ".lock");
  while (true) {
    const opened = atFile(folder, () => Deno.openSync(file, { write: true, create: true }));
    if (!opened.tryLockSync(true)) {
      opened.close();
      throw new InputError(
        `${folder}: it is in use by another bench; wait for that one to end, or choose another folder`,
      );
    }
    // The last holder may have removed the file between our opening it and locking it.
    if (inodeOf(file) === opened.statSync().ino) {
      return {
        [Symbol.dispose](): void {
          if (inodeOf(file) !== undefined) Deno.removeSync(file);
          opened.close();
        },
      };
    }
    opened.close();
  }
}

function inodeOf(file: string): number | null | undefined {
  try {
    return Deno.statSync(file).ino;
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw error;
  }
}
