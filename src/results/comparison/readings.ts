// From the rows of a case on both sides to the size of each change and the evidence for it.
import type { Evidence } from "../../stats/evidence.ts";
import { median } from "../../stats/quantile.ts";
import { signedRankTest } from "../../stats/rank_tests.ts";
import { logRatio, pairedRatio, type Ratio, unpairedRatio } from "../../stats/ratio.ts";
import { groups, total } from "../../support/lists.ts";
import { isSuccess, type Row } from "../row.ts";
import type { Measure } from "./comparison.ts";
import type { Match } from "./match.ts";

/** A measure that is compared by its ratio. */
export type Cost = Exclude<Measure, "success">;

/** A cost on both sides. */
export interface Reading {
  /** Medians. */
  readonly before: number;
  readonly after: number;
  readonly ratio: Ratio;
  /** How many runs a side the ratio rests on. */
  readonly runs: number;
  /** These need the same seeds on both sides. */
  readonly witness?: Row;
  /** The geometric mean of the finite ratios. */
  readonly mean?: number;
  /** For an interleaved time, the test over the pairs of processes. */
  readonly acrossRounds?: Evidence;
}

const COLUMNS = { work: "work", time: "time_s", path_length: "path_length" } as const;

/** Whether each run has an old self, with the same seed. */
export function isPaired({ before, after }: Match): boolean {
  return before.hasSeeds && after.hasSeeds && before.rows.length === after.rows.length &&
    before.rows.every(({ seed }, i) => seed === after.rows[i]!.seed);
}

/** Whether some runs record a cost. */
export function records(cost: Cost, rows: readonly Row[]): boolean {
  return rows.some((row) => row[COLUMNS[cost]] !== null);
}

/** What it cost a run to succeed, which is infinite if it failed. Undefined if it does not say. */
export function costOf(cost: Cost, row: Row): number | undefined {
  if (cost === "path_length") return row.status === "solved" ? row.path_length ?? undefined : undefined;
  return isSuccess(row.status) ? row[COLUMNS[cost]] ?? undefined : Infinity;
}

/** The most work that runs had the time for. It is infinite if the clock stopped none of them. */
export function reachOf(rows: readonly Row[]): number {
  if (!rows.some(({ status, work }) => status === "timeout" && work !== null)) return Infinity;
  return rows.reduce((most, { work }) => Math.max(most, work ?? 0), 0);
}

/** Undefined if no runs say anything of the cost. `rounds` gives the round of each seed, if the sides took turns. */
export function readingOf(cost: Cost, match: Match, rounds?: ReadonlyMap<number, number>): Reading | undefined {
  // Another program has its own measure of length.
  if (cost === "path_length" && match.before.hasSeeds !== match.after.hasSeeds) return undefined;
  const sides = [match.before.rows, match.after.rows];
  const [before, after] = sides.map((rows) => median(rows.flatMap((row) => costOf(cost, row) ?? []))?.value);
  if (before === undefined || after === undefined || !sides.every((rows) => records(cost, rows))) return undefined;
  const found = isPaired(match) ? seedBySeed(cost, match, rounds) : asSamples(cost, match);
  return found && { before, after, ...found };
}

type Found = Omit<Reading, "before" | "after"> | undefined;

/** If a change keeps the random stream, a seed's luck cancels. If not, the pairs are still as good as any. */
function seedBySeed(cost: Cost, { before, after }: Match, rounds?: ReadonlyMap<number, number>): Found {
  const reach = Math.min(reachOf(before.rows), reachOf(after.rows));
  const pairs = after.rows.flatMap((row, i) => {
    const both = [before.rows[i]!, row];
    const [old, next] = cost === "work" ? workWithin(reach, both) : both.map((one) => costOf(cost, one));
    // That both failed says nothing of which is dearer.
    if (old === undefined || next === undefined || Math.min(old, next) === Infinity) return [];
    return [{ row, log: logRatio(old, next) }];
  });
  if (pairs.length === 0) return undefined;
  const logsOf = (some: typeof pairs): number[] => some.map(({ log }) => log);
  const finite = logsOf(pairs).filter(Number.isFinite);
  const byRound = cost === "time" && rounds ? groups(pairs, ({ row }) => rounds.get(row.seed)) : undefined;
  return {
    ratio: pairedRatio(logsOf(pairs)),
    runs: pairs.length,
    witness: pairs.reduce((worst, pair) => pair.log > worst.log ? pair : worst).row,
    mean: Math.exp(total(finite, (log) => log) / Math.max(1, finite.length)),
    acrossRounds: byRound && signedRankTest(byRound.map((some) => Math.log(pairedRatio(logsOf(some)).value))),
  };
}

/**
 * A timeout's work is only a lower bound, and one that drifts. So the work of a pair counts only as far as both runs
 * had the time to go, and says nothing if neither ended before that.
 */
function workWithin(reach: number, pair: readonly Row[]): (number | undefined)[] {
  const cap = Math.min(reach, leastTimeout(pair));
  const works = pair.map((row) => row.status === "timeout" ? Infinity : costOf("work", row));
  if (!works.every((work) => work !== undefined)) return [];
  const isTold = Math.min(...works) < cap || Math.max(...works) <= cap;
  return isTold ? works.map((work) => Math.min(work, cap)) : [];
}

/** A planner that was killed told no work, so nothing is known of it. */
function leastTimeout(rows: readonly Row[]): number {
  return rows.reduce((least, { status, work }) => status === "timeout" ? Math.min(least, work ?? 0) : least, Infinity);
}

function asSamples(cost: Cost, match: Match): Found {
  const isMute = ({ status, work }: Row): boolean => cost === "work" && status === "timeout" && work === null;
  const sides = [match.before.rows, match.after.rows].map((rows) => rows.filter((row) => !isMute(row)));
  const cap = cost === "work" ? leastTimeout(sides.flat()) : Infinity;
  const [old, next] = sides.map((rows) =>
    rows.flatMap((row) => costOf(cost, row) ?? []).map((value) => Math.min(value, cap))
  );
  const runs = Math.min(old!.length, next!.length);
  if (runs === 0 || [...old!, ...next!].every((value) => value === cap)) return undefined;
  return { ratio: unpairedRatio(old!, next!), runs };
}
