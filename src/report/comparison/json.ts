import { type Identity, identityOf } from "../../results/comparison/cases.ts";
import { type Change, type Comparison, isRegression, MEASURES } from "../../results/comparison/comparison.ts";
import type { Results } from "../../results/results.ts";

/** A comparison for programs. These keys are public. JSON has no infinity, so an infinite figure is null. */
export function comparisonJson(comparison: Comparison): string {
  const { outcome, before, after, isInterleaved, gates, threshold, level, lines, faults, notes } = comparison;
  const data = {
    verdict: outcome,
    base: sideOf(before),
    new: sideOf(after),
    interleaved: isInterleaved,
    gates,
    threshold,
    level,
    cases: lines.map((line) => ({
      ...nameOf(line.after),
      base_runs: line.before.rows.length,
      new_runs: line.after.rows.length,
      ...Object.fromEntries(MEASURES.map((name) => [name, changeOf(line.changes.find((one) => one.measure === name))])),
    })),
    faults: faults.map(({ status, rows }) => (
      { ...nameOf(rows[0]!), status, reason: rows[0]!.reason, run_ids: rows.map(({ run_id }) => run_id) }
    )),
    notes,
  };
  return JSON.stringify(data, null, 2);
}

function sideOf({ folder, manifest }: Results): object {
  const { commit = null, dirty = null } = manifest.benches.at(-1) ?? {};
  return { source: folder, commit, dirty };
}

function nameOf(identity: Identity): object {
  return { ...identityOf(identity), params: JSON.parse(identity.params) };
}

function changeOf(one: Change | undefined): object | null {
  if (!one) return null;
  const rounded = (value: number): number => Number(value.toPrecision(10));
  return {
    base: one.before,
    new: one.after,
    change: rounded(one.change.value),
    low: rounded(one.change.low),
    high: rounded(one.change.high),
    p: rounded(one.p),
    verdict: one.verdict,
    regression: isRegression(one),
    open_to_drift: one.isOpenToDrift,
    runs_needed: one.runsNeeded ?? null,
    run_id: one.verdict === "worse" ? one.witness?.run_id ?? null : null,
  };
}
