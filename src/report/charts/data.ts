import type { Row } from "../../results/row.ts";
import { successRate } from "../../stats/success_rate.ts";
import type { Datum } from "../exhibit.ts";
import type { Outcome } from "../study/outcome.ts";

/** The columns that say whose figures a line has. Most are those of runs.csv, so that the files can be joined. */
export function identityOf({ configuration, rows }: Outcome): Datum {
  const { scene, query, robot_scale, label, params } = rows[0]!;
  return { name: configuration.name, scene, query, robot_scale, label, params };
}

/** A line for an outcome, with its t80 and its success. */
export function outcomeDatum(outcome: Outcome): Datum {
  const { rows, successes, t80 } = outcome, rate = successRate(successes, rows.length);
  return {
    ...identityOf(outcome),
    runs: rows.length,
    solved: successes,
    success_rate: rate.value,
    success_low: rate.low,
    success_high: rate.high,
    t80_s: t80?.value,
    t80_low_s: t80?.low,
    t80_high_s: t80?.high,
  };
}

/** A line for each run, the failed ones too, with some of its columns. */
export function runData(outcomes: readonly Outcome[], columns: readonly (keyof Row)[]): Datum[] {
  return outcomes.flatMap((outcome) =>
    outcome.rows.map((row) => ({
      ...identityOf(outcome),
      ...Object.fromEntries((["run_id", "seed", "status", ...columns] as const).map((key) => [key, row[key]])),
    }))
  );
}
