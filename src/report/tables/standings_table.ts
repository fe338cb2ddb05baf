import { total } from "../../support/lists.ts";
import type { Cell, Table } from "../exhibit.ts";
import { percent, whole } from "../format.ts";
import { type Standing, standingsOf } from "../study/standings.ts";
import { problemNoun, type Study } from "../study/study.ts";
import { nameCell } from "./cells.ts";

/** A line for each configuration, over all problems. */
export function standingsTable(study: Study): Table {
  const { t80, share, baseline } = study, noun = problemNoun(study);
  const titles = ["Successful runs", `Reached ${percent(share)}`, `Least ${t80}`];
  if (baseline) titles.push("Faster", "Not settled", "Slower");
  const rows = standingsOf(study).map((standing) => {
    const { configuration, results } = standing;
    const runs = total(results, ({ outcome }) => outcome.rows.length);
    return [
      nameCell(configuration),
      { text: `${whole(total(results, ({ outcome }) => outcome.successes))}/${whole(runs)}` },
      { text: `${whole(results.filter(({ factor }) => factor < Infinity).length)}/${whole(results.length)}` },
      countCell(results.filter(({ factor }) => factor === 1).length),
      ...baseline ? verdictCells(standing) : [],
    ];
  });
  return {
    name: "standings",
    title: `Over all ${noun}s`,
    caption: `The first column counts runs, and the others ${noun}s. ${t80} is the time within which ` +
      `${percent(share)} of runs succeed.` +
      (baseline ? ` Faster and slower are than ${baseline.name}, by the 95% interval of the speed-up.` : ""),
    columns: [{ title: "Planner" }, ...titles.map((title) => ({ title, isNumeric: true }))],
    groups: [{ rows }],
  };
}

function verdictCells({ results }: Standing): Cell[] {
  const verdicts = results.filter(({ problem, outcome }) => problem.baseline && problem.baseline !== outcome)
    .map(({ problem, outcome }) => problem.speedUps.get(outcome)?.verdict);
  if (verdicts.length === 0) return [{ text: "" }, { text: "" }, { text: "" }];
  const faster = verdicts.filter((one) => one === "faster").length;
  const slower = verdicts.filter((one) => one === "slower").length;
  return [faster, verdicts.length - faster - slower, slower].map(countCell);
}

function countCell(count: number): Cell {
  return { text: whole(count), tone: count === 0 ? "muted" : undefined };
}
