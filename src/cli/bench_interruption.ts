import { InputError } from "../support/input_error.ts";
import { systemCodeOf } from "../support/text_file.ts";
import type { RunOptions } from "../experiment/run_experiment.ts";
import { ProgressLine } from "./progress_line.ts";

/** The exit codes that a shell gives for these signals. */
const INTERRUPTIONS = Deno.build.os === "windows" ? { SIGINT: 130 } : { SIGINT: 130, SIGTERM: 143 };

/** A signal to the process group reaches us twice if a launcher passes it on too, and is still one request. */
const ECHO_MS = 250;

/** How work hears of Ctrl-C, and speaks to the user. */
export type Watchers = Required<Pick<RunOptions, "signal" | "onProgress" | "onNote">>;

/**
 * Does work with a progress line, and gives its result, or the exit code of an interruption.
 * @param advice How to go on after an interruption or a full disk.
 */
export async function interruptibly<T>(advice: string, work: (watchers: Watchers) => Promise<T>): Promise<T | number> {
  using line = new ProgressLine();
  using cleanup = new DisposableStack();
  const interruption = new AbortController(), { signal } = interruption;
  let firstMs: number | undefined;
  for (const [name, code] of Object.entries(INTERRUPTIONS) as [Deno.Signal, number][]) {
    // A second signal does not wait: the workers end by themselves when the harness has gone.
    const stop = (): void =>
      performance.now() - (firstMs ??= performance.now()) > ECHO_MS ? Deno.exit(code) : interruption.abort(code);
    Deno.addSignalListener(name, stop);
    cleanup.defer(() => Deno.removeSignalListener(name, stop));
  }
  try {
    const result = await work({
      signal,
      onProgress: (progress) => line.show(progress),
      onNote: (message) => line.note(message),
    });
    signal.throwIfAborted();
    return result;
  } catch (error) {
    if (signal.aborted) {
      line.note(`Interrupted. ${advice}`);
      return signal.reason;
    }
    const isFull = error instanceof InputError && /ENOSPC|EDQUOT|EFBIG/.test(systemCodeOf(error.cause) ?? "");
    throw isFull ? new InputError(`${error.message}\n${advice}`) : error;
  }
}
