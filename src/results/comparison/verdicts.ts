// From the evidence for a change to a verdict on it.
import { TAIL } from "../../stats/estimate.ts";
import type { Evidence } from "../../stats/evidence.ts";
import { normalScore } from "../../stats/normal.ts";
import { fisherTest, rateChange, runsToShowFall, type Tally } from "../../stats/rate_change.ts";
import { isSuccess, type Row } from "../row.ts";
import type { Change, Gate, Verdict } from "./comparison.ts";
import type { Match } from "./match.ts";
import { type Cost, hasSameSeeds, readingOf } from "./readings.ts";

/** Runs are too few if they leave room for a change so gross: twice the cost, or half of the runs failing. */
const GROSS = { ratio: 2, fall: 0.5 };

/** How often the number of runs that is said to be needed would still miss the change. */
const MISSES = 0.1;

/** What the test over pairs of processes must reach. It only confirms the test over seeds, so it takes no share. */
const ACROSS_ROUNDS = 0.1;

/** How to judge. */
export interface Rules {
  readonly gates: readonly Gate[];
  readonly threshold: number;
  /** Whether a fall in success that is made of timeouts is gated. */
  readonly areTimeoutsGated: boolean;
  /** The round of each seed, if the sides took turns. */
  readonly rounds?: ReadonlyMap<number, number>;
}

/** The p-values that a test must reach: now, and once more runs have let every test take its share. */
export interface Levels {
  readonly now: number;
  readonly withMoreRuns: number;
}

/** A change whose verdict waits until it is known how many there are. */
export interface Test extends Pick<Evidence, "least"> {
  readonly isGated: boolean;
  decide(levels: Levels): Change;
}

/** The test of a case's success. */
export function successTest(match: Match, { gates, areTimeoutsGated, rounds }: Rules): Test {
  const tallies = (counts: (row: Row) => boolean): [Tally, Tally] => {
    const tallyOf = (rows: readonly Row[]): Tally => ({ successes: rows.filter(counts).length, runs: rows.length });
    return [tallyOf(match.before.rows), tallyOf(match.after.rows)];
  };
  const [old, next] = tallies(({ status }) => isSuccess(status)), all = fisherTest(old, next);
  const withoutTimeouts = fisherTest(...tallies(({ status }) => isSuccess(status) || status === "timeout"));
  const [before, after] = [old.successes / old.runs, next.successes / next.runs], change = rateChange(old, next);
  const wasSuccess = new Set(match.before.rows.filter(({ status }) => isSuccess(status)).map(({ seed }) => seed));
  const lost = match.after.rows.filter(({ seed, status }) => wasSuccess.has(seed) && !isSuccess(status));
  const hasTimeouts = [...match.before.rows, ...match.after.rows].some(({ status }) => status === "timeout");

  const decide = ({ now, withMoreRuns }: Levels): Change => {
    const isSuspect = all.fall <= TAIL || change.value <= -GROSS.fall;
    let verdict: Verdict = hasSameSeeds(match) && before === after && lost.length === 0 ? "same" : "within-noise";
    if (isSuspect || change.low <= -GROSS.fall) verdict = "too-few-runs";
    if (all.rise <= now) verdict = "better";
    if (all.fall <= now) verdict = "worse";
    const firm = change.value < 0 ? withoutTimeouts.fall : withoutTimeouts.rise;
    const isOfTimeouts = hasTimeouts && verdict !== "same" && firm > now;
    const [from, to] = isSuspect ? [before, after] : [1, 1 - GROSS.fall];
    return {
      measure: "success",
      before,
      after,
      change,
      p: all.fall,
      verdict,
      isGated: verdict === "worse" && isOfTimeouts ? areTimeoutsGated : gates.includes("success"),
      isOpenToDrift: isOfTimeouts && !rounds,
      runsNeeded: verdict === "too-few-runs" ? moreThan(match, runsToShowFall(from, to, withMoreRuns)) : undefined,
      witness: lost[0],
    };
  };
  return { least: all.least, isGated: gates.includes("success") || (areTimeoutsGated && hasTimeouts), decide };
}

/** The test of a case's cost, if its runs say anything of it. */
export function costTest(measure: Cost, match: Match, { gates, threshold, rounds }: Rules): Test | undefined {
  const reading = readingOf(measure, match, rounds);
  if (!reading) return undefined;
  const { before, after, ratio, runs, witness, mean = 1, acrossRounds } = reading;
  const isGated = gates.some((gate) => gate === measure), bound = 1 + threshold;
  // One process may be a little slower than another in all of its runs, so those must agree too.
  const doRoundsAgree = (way: "rise" | "fall"): boolean =>
    !acrossRounds || acrossRounds[way] <= Math.max(ACROSS_ROUNDS, acrossRounds.least);
  // A change that costs a few seeds dearly, and leaves the others as they were, does not move the typical ratio.
  const isPartial = measure === "work" && ratio.value <= bound && mean > bound;

  const verdictAt = (level: number): Verdict => {
    const hasRisen = ratio.value > bound || isPartial;
    if (ratio.least === 1 && ratio.value === 1) return "same";
    if (ratio.rise <= level && doRoundsAgree("rise")) return hasRisen ? "worse" : "within-threshold";
    if (ratio.fall <= level && doRoundsAgree("fall")) return ratio.value < 1 / bound ? "better" : "within-threshold";
    const isSuspect = ratio.rise <= TAIL && hasRisen;
    const isBlind = ratio.high >= Math.max(GROSS.ratio, bound) || 2 ** -runs > level;
    return isSuspect || isBlind ? "too-few-runs" : "within-noise";
  };

  /** The interval shrinks with the root of the runs. However clear a change, n pairs give a p of 2⁻ⁿ at the least. */
  const runsNeededAt = (level: number): number => {
    const sought = Math.log(ratio.rise <= TAIL && ratio.value > bound ? ratio.value : Math.max(GROSS.ratio, bound));
    const error = Math.log(ratio.high / ratio.low) / (2 * normalScore(TAIL));
    const forNoise = ((normalScore(level) + normalScore(MISSES)) * error / sought) ** 2;
    const forRanks = -Math.log2(level) / (isPartial && ratio.least < 1 ? -Math.log2(ratio.least) : runs);
    // An interval with no end gives no measure of the noise.
    const growth = Math.max(forRanks, Number.isFinite(forNoise) ? forNoise : 2);
    return moreThan(match, growth * runsOf(match));
  };

  const decide = ({ now, withMoreRuns }: Levels): Change => {
    const verdict = verdictAt(now);
    return {
      measure,
      before,
      after,
      change: { value: ratio.value - 1, low: ratio.low - 1, high: ratio.high - 1 },
      p: ratio.rise,
      verdict,
      isGated,
      isOpenToDrift: measure === "time" && !rounds,
      runsNeeded: verdict === "too-few-runs" ? runsNeededAt(withMoreRuns) : undefined,
      witness,
      meanChange: verdict === "worse" && isPartial ? mean - 1 : undefined,
    };
  };
  return { least: ratio.least, isGated, decide };
}

function runsOf({ before, after }: Match): number {
  return Math.min(before.rows.length, after.rows.length);
}

/** An estimate of the runs that are needed is of use only if it is well above those that were not enough. */
function moreThan(match: Match, runs: number): number {
  return Math.ceil(Math.max(runs, 1.25 * runsOf(match)));
}
