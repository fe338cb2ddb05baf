import { successRate } from "../../stats/success_rate.ts";
import type { Cell, Column } from "../exhibit.ts";
import { duration, durationInterval, NONE, percentInterval, ratio, ratioInterval, whole } from "../format.ts";
import type { Configuration } from "../study/entrants.ts";
import { hasReached, type Outcome } from "../study/outcome.ts";
import type { Problem } from "../study/study.ts";

/** A column of figures, each with its interval. */
export function estimateColumn(title: string): Column {
  return { title, isNumeric: true, note: "95% interval" };
}

/** A configuration's name and marker. */
export function nameCell({ name, look }: Configuration): Cell {
  return { text: name, look };
}

/** An outcome's t80, or why it has none. */
export function t80Cell(outcome: Outcome, isBest = false): Cell {
  if (!hasReached(outcome)) return { text: outcome.t80 ? "not reached" : "too few runs", tone: "muted" };
  return { text: duration(outcome.t80.value), note: durationInterval(outcome.t80), tone: isBest ? "best" : undefined };
}

/** An outcome's successes. */
export function successCell({ successes, rows }: Outcome): Cell {
  return {
    text: `${whole(successes)}/${whole(rows.length)}`,
    note: percentInterval(successRate(successes, rows.length)),
  };
}

/** An outcome's speed-up over the baseline. */
export function speedUpCell(problem: Problem, outcome: Outcome): Cell {
  const found = problem.speedUps.get(outcome);
  if (!found) return { text: outcome === problem.baseline ? "baseline" : NONE, tone: "muted" };
  const isSettled = found.verdict === "faster" || found.verdict === "slower";
  return {
    text: ratio(found.value, found.relation),
    note: ratioInterval(found),
    tone: isSettled ? undefined : "muted",
  };
}

/** The words for a speed-up whose interval holds 1, or nothing. */
export function doubtOf(problem: Problem, outcome: Outcome): string[] {
  const verdict = problem.speedUps.get(outcome)?.verdict;
  return verdict === undefined || verdict === "faster" || verdict === "slower" ? [] : [verdict];
}
