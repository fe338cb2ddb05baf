import { join } from "node:path";
import { InputError } from "../support/input_error.ts";
import { systemCodeOf } from "../support/text_file.ts";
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
    if (isHeldElsewhere(opened)) {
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

/** Takes the lock if it is free. A cluster's file system may have no locks, which is no reason not to run. */
function isHeldElsewhere(opened: Deno.FsFile): boolean {
  try {
    return !opened.tryLockSync(true);
  } catch (error) {
    if (/^(ENOLCK|ENOSYS|ENOTSUP|EOPNOTSUPP)$/.test(systemCodeOf(error) ?? "")) return false;
    throw error;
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
