import { isSuccess } from "../../results/row.ts";
import { total } from "../../support/lists.ts";
import type { Entry } from "../rows.ts";

/** A pair of runs is done again until it has been done so often, or would pass so many seconds in all. */
const REPEATS = { most: 5, seconds: 0.2 };

/** The entries of a run on each side. */
export type Pair = readonly (readonly Entry[])[];

/**
 * Does a run on both sides. A short run is easily disturbed, and disturbance only ever adds time, so a short pair is
 * done several times and each side keeps its fastest. The two always get the same number of tries.
 * @param first The side that begins. They swap, since the second finds the machine as the first left it.
 */
export async function timedPair(first: number, runOn: (side: number) => Promise<readonly Entry[]>): Promise<Pair> {
  const began = performance.now(), tries: Pair[] = [];
  const hasRoom = (): boolean =>
    tries.length < REPEATS.most && (performance.now() - began) / 1000 * (1 + 1 / tries.length) <= REPEATS.seconds;
  do {
    const pair: (readonly Entry[])[] = [], opener = (first + tries.length) % 2;
    for (const side of [opener, 1 - opener]) pair[side] = await runOn(side);
    // No failure is hidden behind a luckier try.
    if (pair.flat().some(({ row }) => !isSuccess(row.status) && row.status !== "invalid-query")) return pair;
    tries.push(pair);
    // A planner that does not repeat itself would be judged by its luck.
    if (essenceOf(pair) !== essenceOf(tries[0]!)) return tries[0]!;
  } while (hasRoom());
  const timeOf = (entries: readonly Entry[]): number => total(entries, ({ row }) => row.time_s ?? 0);
  return [0, 1].map((side) => tries.map((pair) => pair[side]!).reduce((a, b) => timeOf(b) < timeOf(a) ? b : a));
}

function essenceOf(pair: Pair): string {
  return JSON.stringify(pair.flat().map(({ row }) => [row.status, row.work, row.path_hash]));
}
