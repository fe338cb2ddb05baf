import { isSuccess, type Row, timeToSuccess as timeOf } from "../../results/row.ts";
import type { Estimate } from "../../stats/estimate.ts";
import { runsForUpperEnd, timeToSuccess } from "../../stats/quantile.ts";
import { type SpeedUp, speedUp } from "../../stats/speed_up.ts";
import { ascending } from "../../support/lists.ts";
import type { Configuration, ConfigurationRows } from "./entrants.ts";
import type { Source } from "./sources.ts";

/** What one configuration did on one problem. */
export interface Outcome {
  readonly configuration: Configuration;
  readonly source: Source;
  /** By seed. There is at least one, and none is an `invalid-query`. */
  readonly rows: readonly Row[];
  /** In rising order, with `Infinity` for each failure. */
  readonly times: readonly number[];
  readonly successes: number;
  /** The time limit, in seconds. */
  readonly limit: number;
  /** Missing if there are too few runs. */
  readonly t80: Estimate | undefined;
}

/** What a speed-up's interval can say. All but the first two mean that it holds 1. */
export const VERDICTS = [
  "faster",
  "slower",
  "within the noise",
  "too few runs to tell",
  "left open by failures",
] as const;

/** Why a difference that may be large is not settled. */
export const DOUBTS = {
  "too few runs to tell": "there are too few runs",
  "left open by failures": "failed runs leave the interval open",
} as const;

/** A speed-up, and what its interval allows one to say. */
export interface Comparison extends SpeedUp {
  readonly verdict: typeof VERDICTS[number];
}

/** The figures of a configuration's rows on one problem. */
export function outcomeOf({ configuration, source, rows }: ConfigurationRows, share: number): Outcome {
  const times = rows.map(timeOf).sort(ascending);
  return {
    configuration,
    source,
    rows: rows.toSorted((a, b) => a.seed - b.seed || ascending(a.run_id, b.run_id)),
    times,
    successes: rows.filter((row) => isSuccess(row.status)).length,
    limit: source.manifest.spec.time_limit,
    t80: timeToSuccess(times, share),
  };
}

/** Whether enough of its runs succeeded for a t80. */
export function hasReached(outcome: Outcome): outcome is Outcome & { readonly t80: Estimate } {
  return outcome.t80 !== undefined && outcome.t80.value < Infinity;
}

/** The best first: by t80, then by the share of successes, then by the fastest run. */
export function ranked(outcomes: readonly Outcome[]): Outcome[] {
  return outcomes.toSorted((a, b) =>
    ascending(a.t80?.value ?? Infinity, b.t80?.value ?? Infinity) ||
    b.successes / b.rows.length - a.successes / a.rows.length || ascending(a.times[0]!, b.times[0]!)
  );
}

/** How many times faster a candidate is than a baseline. Nothing if neither has a t80. */
export function compared(baseline: Outcome, candidate: Outcome, share: number): Comparison | undefined {
  const found = speedUp(baseline, candidate, share);
  if (!found) return undefined;
  if (found.low > 1) return { ...found, verdict: "faster" };
  if (found.high < 1) return { ...found, verdict: "slower" };
  const areFew = Math.min(baseline.rows.length, candidate.rows.length) < runsForUpperEnd(share);
  if (areFew) return { ...found, verdict: "too few runs to tell" };
  // However large the ratio, it is not settled while the faster side's true t80 may lie among its failures.
  const isOpen = found.relation !== "equal" || (found.value > 2 && found.low === 0) ||
    (found.value < 1 / 2 && found.high === Infinity);
  return { ...found, verdict: isOpen ? "left open by failures" : "within the noise" };
}
