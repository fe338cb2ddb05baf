import { median, timeToSuccess as timeForShare } from "../stats/quantile.ts";
import { successRate } from "../stats/success_rate.ts";
import { csvText } from "../support/csv.ts";
import { ascending } from "../support/lists.ts";
import type { Spec } from "./manifest.ts";
import { hasValidPath, isSuccess, type Row, timeToSuccess } from "./row.ts";
import { STATUS_COLUMNS, type Summary } from "./summary.ts";

/** What summarising needs of a spec. */
type Frame = Pick<Spec, "scenes" | "planners" | "required_success">;

/** The figures of each configuration on each query, in the spec's order of scenes and planners. */
export function summarise(rows: readonly Row[], spec: Frame): Summary[] {
  const problemOf = (row: Row): string => JSON.stringify([row.scene, row.query, row.robot_scale]);
  const solvable = new Set(rows.filter(hasValidPath).map(problemOf));
  const groups = Map.groupBy(rows, (row) => JSON.stringify([problemOf(row), row.label, row.params, row.phase]));

  return [...groups.values()]
    .map((group) => summaryOf(group, spec.required_success, solvable.has(problemOf(group[0]!))))
    .sort(inOrderOf(spec));
}

/** The text of `summary.csv`. */
export function summaryCsv(summary: readonly Summary[]): string {
  return summary.length === 0 ? "" : csvText(Object.keys(summary[0]!) as (keyof Summary)[], summary);
}

function summaryOf(group: readonly Row[], share: number, isSolvable: boolean): Summary {
  const { scene, query, robot_scale, label, planner, params, phase } = group[0]!;
  const runs = group.filter(({ status }) => status !== "invalid-query");
  const successes = runs.filter(({ status }) => isSuccess(status));
  const paths = runs.filter(({ status }) => status === "solved");
  const times = runs.map(timeToSuccess);
  const rate = runs.length > 0 ? successRate(successes.length, runs.length) : undefined;
  const t80 = timeForShare(times, share), middle = median(times);
  const statuses = Object.entries(STATUS_COLUMNS)
    .map(([status, column]) => [column, group.filter((row) => row.status === status).length]);
  const memory = runs.reduce((most, row) => Math.max(most, row.peak_memory_mb ?? 0), 0);
  return {
    scene,
    query,
    robot_scale,
    label,
    planner,
    params,
    phase,
    runs: runs.length,
    solved: successes.length,
    success_rate: rate?.value ?? null,
    success_low: rate?.low ?? null,
    success_high: rate?.high ?? null,
    t80_s: t80?.value ?? null,
    t80_low_s: t80?.low ?? null,
    t80_high_s: t80?.high ?? null,
    median_s: middle?.value ?? null,
    median_low_s: middle?.low ?? null,
    median_high_s: middle?.high ?? null,
    median_preprocessing_s: medianOf(runs, (row) => row.preprocessing_s),
    median_work: runs.some((row) => row.work !== null)
      ? medianOf(runs, (row) => isSuccess(row.status) ? row.work : Infinity)
      : null,
    median_query_s: medianOf(paths, (row) => row.query_s),
    median_path_length: medianOf(paths, (row) => row.path_length),
    median_shortened_length: medianOf(paths, (row) => row.shortened_length),
    peak_memory_mb: memory > 0 ? memory : null,
    ...Object.fromEntries(statuses),
    wrong_no_path: isSolvable ? runs.filter(({ status }) => status.endsWith("no-path")).length : 0,
  };
}

/** A run that lacks the figure counts as infinite, unless all do: then the planner does not report it. */
function medianOf(rows: readonly Row[], figureOf: (row: Row) => number | null): number | null {
  const figures = rows.map(figureOf);
  return figures.every((figure) => figure === null) ? null : median(figures.map((figure) => figure ?? Infinity))!.value;
}

function inOrderOf({ scenes, planners }: Frame): (a: Summary, b: Summary) => number {
  const sceneRanks = new Map(scenes.map((name, rank) => [name, rank]));
  const labelRanks = new Map(planners.map(({ label }, rank) => [label, rank]));
  const byRank = (ranks: Map<string, number>, a: string, b: string): number =>
    (ranks.get(a) ?? ranks.size) - (ranks.get(b) ?? ranks.size) || ascending(a, b);
  return (a, b) =>
    byRank(sceneRanks, a.scene, b.scene) || a.query - b.query || a.robot_scale - b.robot_scale ||
    byRank(labelRanks, a.label, b.label) || ascending(b.phase, a.phase) || byValues(a.params, b.params);
}

/** Orders configurations by their values, so that 256 comes before 1024 and 0.05 before 0.1. */
function byValues(a: string, b: string): number {
  const [first, second] = [JSON.parse(a), JSON.parse(b)];
  const name = Object.keys(first).find((name) => first[name] !== second[name]);
  return (name !== undefined && first[name] - second[name]) || ascending(a, b);
}
