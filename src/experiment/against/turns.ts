// Two sides take turns, run by run.
import { dealt } from "../../results/comparison/interleaving.ts";
import type { Spec } from "../../results/manifest.ts";
import type { Store } from "../../results/store.ts";
import { groups } from "../../support/lists.ts";
import { Pool } from "../process/pool.ts";
import { Forecast } from "../progress.ts";
import { entriesOf } from "../rows.ts";
import type { RunOptions } from "../run_experiment.ts";
import { type Run, runsOf, type Setting } from "../runs.ts";
import { timedPair } from "./pair.ts";

/**
 * A process may be a little slower than another in all of its runs, so each side gets so many for a label. With five,
 * the test over them can be passed though one round was disturbed.
 */
const LEAST_ROUNDS = 5;

/** Of the spec's `warm_up`, for each of so many processes. With only half, a round's first runs are much too slow. */
const WARM_UP_SHARE = 3 / 4;

/** One of the two that take turns. */
export interface Player {
  readonly store: Store;
  /** The other has its counterparts, in the same order. */
  readonly settings: readonly Setting[];
}

/** The runs of one label in one round: each with its counterpart. */
type Block = readonly (readonly Run[])[];

/** In how many rounds a spec's seeds are run. */
export function roundsFor({ seeds }: Spec, jobs: number): number {
  return Math.min(seeds.length, Math.max(LEAST_ROUNDS, jobs));
}

/** Does all runs of both sides. Each run is next to its counterpart, so that the machine's drift hits both alike. */
export async function takeTurns(
  spec: Spec,
  players: readonly Player[],
  { jobs, signal, onNote, onProgress }: Required<Omit<RunOptions, "out" | "rerun">>,
): Promise<void> {
  const blocks = dealt(spec.seeds, roundsFor(spec, jobs)).flatMap((seeds): Block[] => {
    const sides = players.map(({ settings }) => runsOf(settings, "measure", seeds).toArray());
    return groups(sides[0]!.map((_, i) => sides.map((runs) => runs[i]!)), ([run]) => run!.planner.label);
  });
  const forecast = new Forecast(jobs), failure = new AbortController(), noted = new Set<string>();
  for (const run of blocks.flat(2)) forecast.expect(run);
  onProgress(forecast.progress);
  const noteOnce = (message: string): void => void (noted.size < noted.add(message).size && onNote(message));
  const turns = new Map<string, number>(), stopped = AbortSignal.any([signal, failure.signal]);

  const play = async (block: Block): Promise<void> => {
    await using stack = new AsyncDisposableStack();
    const pools = players.map(() => stack.use(new Pool({ ...spec, warm_up: WARM_UP_SHARE * spec.warm_up }, noteOnce)));
    const close = (): void => pools.forEach((pool) => pool[Symbol.asyncDispose]());
    stopped.addEventListener("abort", close);
    stack.defer(() => stopped.removeEventListener("abort", close));
    for (const runs of block) {
      stopped.throwIfAborted();
      const began = performance.now(), key = `${runs[0]!.identity} ${runs[0]!.queries}`, turn = turns.get(key) ?? 0;
      turns.set(key, turn + 1);
      // Nothing is timed in a warm-up, so the two need not wait for each other.
      await Promise.all(runs.map((run, side) => pools[side]!.warm(run)));
      const pair = await timedPair(
        turn % 2,
        async (side) => (await entriesOf(runs[side]!, pools[side]!, spec.shorten)).entries,
      );
      // An interruption ends the workers, and their runs come back as crashes.
      stopped.throwIfAborted();
      for (const [side, entries] of pair.entries()) {
        for (const { row, path, proof } of entries) players[side]!.store.add(row, path, proof);
        forecast.record(runs[side]!, (performance.now() - began) / 2000);
      }
      onProgress(forecast.progress);
    }
  };

  const waiting = blocks.values();
  await Promise.all(Array.from({ length: jobs }, async () => {
    try {
      for (const block of waiting) await play(block);
    } catch (error) {
      failure.abort(error);
    }
  }));
  failure.signal.throwIfAborted();
}
