// Two sides take turns, run by run.
import { dealt } from "../../results/comparison/interleaving.ts";
import type { Spec } from "../../results/manifest.ts";
import type { Store } from "../../results/store.ts";
import { groups } from "../../support/lists.ts";
import { Forecast } from "../progress.ts";
import type { RunOptions } from "../run_experiment.ts";
import { Runner } from "../runner.ts";
import { type Run, runsOf, type Setting } from "../runs.ts";

/**
 * A process may be a little slower than another in all of its runs, so each side gets so many for a label. With five,
 * the chance that one side has the slower process every time is under 5%.
 */
const LEAST_ROUNDS = 5;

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
  const turns = new Map<string, number>();

  const play = async (block: Block): Promise<void> => {
    await using stack = new AsyncDisposableStack();
    // The time left must allow for warm-ups, so each run is charged all the time since the last.
    let lastMs = performance.now();
    const onRun = (run: Run): void => {
      forecast.record(run, (performance.now() - lastMs) / 1000);
      lastMs = performance.now();
      onProgress(forecast.progress);
    };
    const options = { jobs: 1, signal: AbortSignal.any([signal, failure.signal]), onNote: noteOnce, onRun };
    const runners = players.map(({ store }) => stack.use(new Runner(spec, store, options)));
    for (const pair of block) {
      // Nothing is timed in a warm-up, so the two need not wait for each other.
      await Promise.all(pair.map((run, side) => runners[side]!.warm(run)));
      // Whoever goes second finds the machine as the first left it, so they swap.
      const key = `${pair[0]!.identity} ${pair[0]!.queries}`, turn = turns.get(key) ?? 0;
      turns.set(key, turn + 1);
      for (const side of turn % 2 === 0 ? [0, 1] : [1, 0]) await runners[side]!.rowsOf(pair[side]!);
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
