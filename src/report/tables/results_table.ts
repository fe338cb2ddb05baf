import { median } from "../../stats/quantile.ts";
import { counted } from "../../support/printable.ts";
import type { Cell, Table } from "../exhibit.ts";
import { duration, percent } from "../format.ts";
import { failuresOf, hasPath } from "../study/failures.ts";
import { type Outcome, ranked } from "../study/outcome.ts";
import type { Problem, Study } from "../study/study.ts";
import { doubtOf, estimateColumn, nameCell, speedUpCell, successCell, t80Cell } from "./cells.ts";

/** t80, success and speed-up on every problem, of every configuration or of some. */
export function resultsTable(
  { t80, share, baseline, problems }: Study,
  shown = ({ outcomes }: Problem): readonly Outcome[] => outcomes,
): Table {
  const groups = problems.map((problem) => {
    const [best] = ranked(problem.outcomes), pathExists = hasPath(problem);
    const rows = shown(problem).map((outcome) => [
      nameCell(outcome.configuration),
      t80Cell(outcome, outcome === best && problem.outcomes.length > 1),
      successCell(outcome),
      ...baseline ? [speedUpCell(problem, outcome)] : [],
      remarkCell(problem, outcome, pathExists),
    ]);
    return { heading: problem.name, rows };
  });
  return {
    name: "results",
    title: baseline ? `${t80}, success and speed-up over ${baseline.name}` : `${t80} and success`,
    caption: `${t80} is the time within which ${percent(share)} of runs succeed. A failed run counts as an infinite ` +
      `time, and the least ${t80} is bold.` +
      (baseline ? ` A speed-up is the ${t80} of ${baseline.name} over the planner's: above 1× is faster.` : ""),
    groupedBy: "Scene",
    columns: [
      { title: "Planner" },
      estimateColumn(t80),
      estimateColumn("Success"),
      ...baseline ? [estimateColumn("Speed-up")] : [],
      { title: "Remarks", isRemark: true },
    ],
    groups,
  };
}

/** What the figures of a row do not say: how its runs failed, a doubt, and a time where there is no t80. */
function remarkCell(problem: Problem, outcome: Outcome, pathExists: boolean): Cell {
  const failures = failuresOf(outcome.rows, pathExists);
  const proofs = pathExists ? 0 : outcome.rows.filter((row) => row.status === "no-path").length;
  const middle = outcome.t80 ? Infinity : median(outcome.times)!.value;
  const remarks = [
    ...middle < Infinity ? [`${outcome.rows.length > 1 ? "median" : "took"} ${duration(middle)}`] : [],
    ...failures.map(({ text }) => text),
    ...proofs > 0 ? [`${counted(proofs, "proof")} of no path`] : [],
    ...doubtOf(problem, outcome),
  ];
  return { text: remarks.join("; "), tone: failures.some(({ isAlarming }) => isAlarming) ? "alarm" : "muted" };
}
