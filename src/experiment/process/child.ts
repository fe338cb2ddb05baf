import { writeAll } from "../../results/files.ts";
import { launchWorker } from "./launch.ts";
import { endOf, LineSplitter, Output } from "./output.ts";
import { type Fault, MOST_OUTPUT_MB, type Reply, REPLY_MARK, type Request, type Source } from "./protocol.ts";
import { killGroup } from "./system.ts";

/** A worker that has been silent for so many seconds beyond its own limits is stuck, watchdog and all. */
const PATIENCE = 10;
const KEPT_STDERR = 4000;

/** How runtimes say that they were refused memory. */
const OUT_OF_MEMORY =
  /Fatal (JavaScript|process) out of memory|MemoryError\b|std::bad_alloc|memory allocation of \d+ bytes/;

/** The replies to a request. If there are fewer than were asked for, the fault says why. */
export interface Response {
  readonly replies: readonly Reply[];
  readonly fault?: Fault;
}

const living = new Set<Child>();

/** Ends every worker of this process, those that build or load a planner too. */
export async function stopAllChildren(): Promise<void> {
  await Promise.all([...living].map((child) => child.stop()));
}

/** The harness's end of a worker process. It takes one request at a time. */
export class Child {
  /** False from the moment that the worker is known to be ending. */
  isUsable = true;
  /** Whether what the worker prints on stderr goes on to ours. */
  isEchoing = false;
  readonly #process: Deno.ChildProcess;
  readonly #input: WritableStreamDefaultWriter<Uint8Array>;
  /** Settles when the worker and all that it started have gone. */
  readonly #gone: Promise<Deno.CommandStatus>;
  readonly #lines = new LineSplitter();
  #commandGroup: number | null = null;
  #fault: Fault | undefined;
  #stderr = "";
  #printed = 0;
  #onReply = (_reply: Reply): void => {};
  #onGone = (): void => {};
  #hasGone = false;

  constructor(source: Source, memoryLimit: number) {
    this.#process = launchWorker(source, memoryLimit);
    living.add(this);
    this.#input = this.#process.stdin.getWriter();
    const stdout = new Output(this.#process.stdout, (text) => this.#collect(text));
    const stderr = new Output(this.#process.stderr, (text) => {
      this.#stderr = (this.#stderr + text).slice(-KEPT_STDERR);
      if (this.isEchoing) writeAll(Deno.stderr, text);
    });
    this.#gone = this.#process.status.then(async (status) => {
      this.isUsable = false;
      killGroup(this.#process.pid);
      await stdout.drain();
      if (this.#commandGroup !== null) killGroup(this.#commandGroup);
      await Promise.all([stderr.drain(), this.#input.close().catch(() => {})]);
      living.delete(this);
      this.#hasGone = true;
      this.#onGone();
      return status;
    });
  }

  /** Sends a request that has no reply. */
  tell(request: Request): void {
    this.#input.write(new TextEncoder().encode(`${JSON.stringify(request)}\n`)).catch(() => {});
  }

  /** Sends a request, and waits for `count` replies, which the worker's own limits bring within `seconds`. */
  async ask(request: Request, seconds: number, count = 1): Promise<Response> {
    const replies: Reply[] = [];
    [this.#printed, this.#stderr] = [0, ""];
    // Counting ticks forgives the time for which the harness was busy or suspended.
    let ticks = 0;
    const timer = setInterval(() => {
      if (++ticks > seconds + PATIENCE) this.#condemn({ claim: "timeout", reason: "it froze, and was killed" });
    }, 1000);
    await new Promise<void>((resolve) => {
      this.#onReply = (reply) => replies.push(reply) === count && resolve();
      this.#onGone = resolve;
      if (this.#hasGone) resolve();
      else this.tell(request);
    });
    clearInterval(timer);
    return replies.length === count ? { replies } : { replies, fault: this.#lastWord(await this.#gone) };
  }

  /** Ends the worker and all that it started, whatever it is doing. */
  async stop(): Promise<void> {
    if (this.isUsable) {
      this.isUsable = false;
      try {
        this.#process.kill("SIGTERM");
      } catch {
        // It has just ended.
      }
    }
    const timer = setTimeout(() => killGroup(this.#process.pid), 3000);
    await this.#gone;
    clearTimeout(timer);
  }

  #collect(text: string): void {
    this.#printed += text.length;
    if (this.#printed > MOST_OUTPUT_MB * 1e6) {
      return this.#condemn({ claim: "crashed", reason: `it flooded its output with more than ${MOST_OUTPUT_MB} MB` });
    }
    for (const line of this.#lines.push(text)) {
      const reply = line.startsWith(REPLY_MARK) ? replyIn(line) : undefined;
      if (reply?.type === "group") this.#commandGroup = reply.pid;
      else if (reply?.type === "fault") this.#fault ??= reply.fault;
      else if (reply) {
        this.#printed = 0;
        this.#onReply(reply);
      }
    }
  }

  #condemn(fault: Fault): void {
    if (this.#fault) return;
    this.#fault = fault;
    this.stop();
  }

  #lastWord(status: Deno.CommandStatus): Fault {
    const fault = this.#fault ?? { claim: "crashed", reason: endOf(status) };
    const lines = this.#stderr.split(/[\r\n]/).map((line) => line.trim()).filter(Boolean);
    const refusal = fault.claim === "crashed" ? lines.find((line) => OUT_OF_MEMORY.test(line)) : undefined;
    const message = refusal ?? lines.slice(-3).join(" | ").slice(-300);
    const reason = message === "" ? fault.reason : `${fault.reason}; stderr: ${message}`;
    return { ...fault, claim: refusal ? "out-of-memory" : fault.claim, reason };
  }
}

/** A reply that the worker's death cut short is none. */
function replyIn(line: string): Reply | undefined {
  try {
    return JSON.parse(line.slice(REPLY_MARK.length));
  } catch {
    return undefined;
  }
}
