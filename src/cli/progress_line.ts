import type { Progress } from "../experiment/progress.ts";
import { writeAll } from "../results/files.ts";
import { counted, printable } from "../support/printable.ts";

/** A log gets a line this often, since it can't have one rewritten. */
const LOG_PERIOD_MS = 10_000;
const CLEAR_LINE = "\r\x1b[K";

/** Shows a bench's progress and notes on stderr. */
export class ProgressLine implements Disposable {
  readonly #isLive = Deno.stderr.isTerminal() && Deno.env.get("TERM") !== "dumb";
  #loggedMs = -Infinity;
  #logged = "";

  show({ done, total, secondsLeft }: Progress): void {
    const share = total === 0 ? 100 : Math.floor(100 * done / total);
    const left = secondsLeft === undefined || done === total ? "" : `, about ${span(secondsLeft)} left`;
    const text = `${done.toLocaleString("en-US")} of ${counted(total, "run")} (${share}%)${left}`;
    if (this.#isLive) return this.#write(CLEAR_LINE + text);
    if (text === this.#logged || (done < total && performance.now() - this.#loggedMs < LOG_PERIOD_MS)) return;
    [this.#loggedMs, this.#logged] = [performance.now(), text];
    this.#write(`${text}\n`);
  }

  note(message: string): void {
    this.#write(`${this.#isLive ? CLEAR_LINE : ""}${printable(message)}\n`);
  }

  [Symbol.dispose](): void {
    if (this.#isLive) this.#write(CLEAR_LINE);
  }

  #write(text: string): void {
    try {
      writeAll(Deno.stderr, text);
    } catch {
      // A terminal or a pipe that has closed is no reason to stop a night's work.
    }
  }
}

/** A stretch of time, as in "40 s", "3 min" and "2.5 h". */
export function span(seconds: number): string {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
