import { join } from "node:path";
import { stopAllChildren } from "../process/child.ts";

/** A temporary folder that goes however the work in it ends, short of `kill -9`. */
export class Scratch implements AsyncDisposable {
  readonly folder: string = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "mms-bench-against-" }));
  readonly #signal: AbortSignal;

  /** The signal ends the workers, since a build would not look at it. */
  constructor(signal: AbortSignal) {
    // The system's temporary folder may lie within the tree that is copied into it.
    Deno.writeTextFileSync(join(this.folder, ".gitignore"), "*\n");
    this.#signal = signal;
    signal.addEventListener("abort", stopAllChildren);
    // A second Ctrl-C exits at once.
    globalThis.addEventListener("unload", this.#remove);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#signal.removeEventListener("abort", stopAllChildren);
    await stopAllChildren();
    this.#remove();
    globalThis.removeEventListener("unload", this.#remove);
  }

  /** It follows no link, so what a mirror points to stays. */
  readonly #remove = (): void => {
    try {
      Deno.removeSync(this.folder, { recursive: true });
    } catch (error) {
      // A build may leave folders that can't be written, which is no reason to lose the verdict.
      console.error(`could not remove ${this.folder}: ${(error as Error).message}`);
    }
  };
}
