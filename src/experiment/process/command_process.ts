import { setTimeout as sleep } from "node:timers/promises";
import { Output } from "./output.ts";
import { MOST_OUTPUT_MB } from "./protocol.ts";
import { endDescendants, hasUnreadInput, killGroup } from "./system.ts";
import type { Watch } from "./watch.ts";

/** One start of a user's command. Its stderr is the worker's, of which the harness keeps the end. */
export class CommandProcess {
  readonly exited: Promise<Deno.CommandStatus>;
  hasExited = false;
  readonly #pid: number;
  readonly #watch: Watch;
  readonly #input: WritableStreamDefaultWriter<Uint8Array>;
  readonly #output: Output;
  #printed = "";
  #hasBegunAnswer = false;
  #onLine = (): void => {};

  constructor([program, ...args]: readonly string[], watch: Watch) {
    // In a group of its own, so that a script's `kill 0` ends only the script.
    const process = new Deno.Command(program!, { args, stdin: "piped", stdout: "piped", detached: true }).spawn();
    watch.setGroup(process.pid);
    this.#pid = process.pid;
    this.#watch = watch;
    this.#input = process.stdin.getWriter();
    this.#output = new Output(process.stdout, (text) => this.#collect(text));
    this.exited = process.status.finally(() => this.hasExited = true);
  }

  /** Settles once the line is in the pipe. A command is free not to read it. */
  send(line: string): Promise<void> {
    return this.#input.write(new TextEncoder().encode(`${line}\n`)).catch(() => {});
  }

  closeInput(): void {
    this.#input.close().catch(() => {});
  }

  /**
   * Waits until the command has read all that it was sent. Gives the last time at which it was seen not to have, or
   * undefined if the system does not tell.
   */
  async untilRead(): Promise<number | undefined> {
    let lastUnread = performance.now();
    while (!this.hasExited && !this.#hasBegunAnswer) {
      const now = performance.now(), isUnread = hasUnreadInput(this.#pid);
      if (isUnread === undefined) return undefined;
      if (!isUnread) return lastUnread;
      lastUnread = now;
      await sleep(1);
    }
    // One that answers without reading has shown no end of its start-up.
    return hasUnreadInput(this.#pid) === false ? lastUnread : undefined;
  }

  /** Settles when the command next ends a line that is not blank. */
  nextLine(): Promise<void> {
    return new Promise((resolve) => this.#onLine = resolve);
  }

  /** What it has printed since this was last asked. */
  takeOutput(): string {
    const printed = this.#printed;
    [this.#printed, this.#hasBegunAnswer] = ["", false];
    return printed;
  }

  /** Ends the command if it still runs, and all that it started, and reads the rest of its output. */
  async end(): Promise<void> {
    killGroup(this.#pid);
    await this.exited;
    endDescendants();
    this.#watch.setGroup(null);
    this.closeInput();
    await this.#output.drain();
  }

  #collect(text: string): void {
    this.#printed += text;
    if (this.#printed.length > MOST_OUTPUT_MB * 1e6) {
      this.#watch.end({ claim: "crashed", reason: `it flooded its output with more than ${MOST_OUTPUT_MB} MB` });
    }
    const content = this.#hasBegunAnswer ? text : text.trimStart();
    this.#hasBegunAnswer ||= content !== "";
    if (content.includes("\n")) this.#onLine();
  }
}
