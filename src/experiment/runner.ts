import { setTimeout as sleep } from "node:timers/promises";
import type { Spec } from "../results/manifest.ts";
import type { Row } from "../results/row.ts";
import type { Store } from "../results/store.ts";
import { Pool } from "./process/pool.ts";
import { entriesOf } from "./rows.ts";
import { type Run, runIdOf } from "./runs.ts";

/** A scheduler that ends a job signals all of its processes, and ours may be the last to hear. That is no crash. */
const SIGNAL_DELAY_MS = 500;

/** How a runner works, and whom it tells. */
export interface RunnerOptions {
  readonly jobs: number;
  readonly signal?: AbortSignal;
  readonly onNote: (message: string) => void;
  /** Called once a run's rows are on the disk, with the seconds that it took. */
  readonly onRun: (run: Run, seconds: number) => void;
}

/** Does the runs that a store lacks, at most `jobs` at a time. After an interruption or an error it stores no more. */
export class Runner implements AsyncDisposable {
  readonly jobs: number;
  readonly #store: Store;
  readonly #shorten: boolean;
  readonly #pool: Pool;
  readonly #options: RunnerOptions;
  readonly #failure = new AbortController();
  readonly #stopped: AbortSignal;
  /** Those that wait for a job, the first first. */
  readonly #queue: (() => void)[] = [];
  #busy = 0;

  constructor(spec: Spec, store: Store, options: RunnerOptions) {
    this.jobs = options.jobs;
    this.#store = store;
    this.#shorten = spec.shorten;
    this.#options = options;
    this.#pool = new Pool(spec, options.onNote);
    this.#stopped = AbortSignal.any([this.#failure.signal, ...(options.signal ? [options.signal] : [])]);
    this.#stopped.addEventListener("abort", () => this.#pool[Symbol.asyncDispose]());
  }

  /** A run's rows: those that are stored, or else new ones. */
  async rowsOf(run: Run): Promise<Row[]> {
    if (!isStored(run, this.#store.rows)) {
      if (this.#busy === this.jobs) await new Promise<void>((resolve) => this.#queue.push(resolve));
      else this.#busy++;
      try {
        await this.#perform(run);
      } catch (error) {
        this.#failure.abort(error);
        throw error;
      } finally {
        const next = this.#queue.shift();
        if (next) next();
        else this.#busy--;
      }
    }
    return run.queries.map((query) => this.#store.rows.get(runIdOf(run, query))!);
  }

  /** Starts and warms up the worker that a run will need, so that `rowsOf` need not. */
  async warm(run: Run): Promise<void> {
    this.#stopped.throwIfAborted();
    await this.#pool.warm(run);
  }

  /** Does runs in their order. */
  async doAll(runs: Iterator<Run>): Promise<void> {
    await Promise.all(Array.from({ length: this.jobs }, async () => {
      for (let next = runs.next(); !next.done; next = runs.next()) await this.rowsOf(next.value);
    }));
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#failure.abort();
    await this.#pool[Symbol.asyncDispose]();
  }

  async #perform(run: Run): Promise<void> {
    this.#stopped.throwIfAborted();
    const { entries, seconds } = await entriesOf(run, this.#pool, this.#shorten && run.phase === "measure");
    if (entries.some(({ row }) => wasSignalled(row))) await sleep(SIGNAL_DELAY_MS);
    this.#stopped.throwIfAborted();
    // A shared roadmap is built anew for any of its rows that is missing, and the others stand.
    for (const { row, path, proof } of entries) {
      if (!this.#store.rows.has(row.run_id)) this.#store.add(row, path, proof);
    }
    this.#options.onRun(run, seconds);
  }
}

/** Whether all of a run's rows are there. */
export function isStored(run: Run, rows: ReadonlyMap<string, Row>): boolean {
  return run.queries.every((query) => rows.has(runIdOf(run, query)));
}

function wasSignalled({ status, reason }: Row): boolean {
  return status === "crashed" && /SIG(TERM|KILL|INT|HUP)|code 1(29|30|37|43)\b/.test(reason ?? "");
}
