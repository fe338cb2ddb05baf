import { contestKey, type Winner } from "../../results/manifest.ts";
import { median } from "../../stats/quantile.ts";
import type { Cell, Table } from "../exhibit.ts";
import { duration, whole } from "../format.ts";
import { settingOf, settingText } from "../study/entrants.ts";
import type { Outcome } from "../study/outcome.ts";
import type { Study } from "../study/study.ts";
import { doubtOf, nameCell, speedUpCell, t80Cell } from "./cells.ts";

/** The paper's Table 3: what tuning chose for each label, with its figure on the tuning seeds and on fresh ones. */
export function tuningTable({ problems, baseline, t80, sources }: Study): Table | undefined {
  const winners = new Map(sources.map((one) => [one, new Map(one.manifest.winners.map((w) => [contestKey(w), w]))]));
  const winnerOf = ({ source, rows }: Outcome): Winner | undefined => winners.get(source)!.get(contestKey(rows[0]!));
  const groups = problems.filter(({ outcomes }) => outcomes.some(winnerOf)).map((problem) => ({
    heading: problem.name,
    rows: problem.outcomes.map((outcome): Cell[] => {
      const winner = winnerOf(outcome), speedUp = speedUpCell(problem, outcome);
      return [
        nameCell(outcome.configuration),
        winner ? choiceCell(outcome, winner) : { text: "not tuned", tone: "muted" },
        winner ? tunedCell(winner) : { text: "" },
        freshCell(outcome, winner),
        ...baseline ? [{ ...speedUp, note: doubtOf(problem, outcome)[0] ?? speedUp.note }] : [],
      ];
    }),
  }));
  if (groups.length === 0) return undefined;
  return {
    name: "tuning",
    title: "The best configuration of each planner",
    caption: "Tuning chooses on reserved seeds, and its own figure flatters the winner; the figure on fresh seeds is " +
      "the one to quote. For a fixed budget (*) both are the median preprocessing time, the paper's criterion, and " +
      `otherwise ${t80}.${baseline ? ` The speed-up is always of ${t80} on fresh seeds, over ${baseline.name}.` : ""}`,
    groupedBy: "Scene",
    columns: [
      { title: "Planner" },
      { title: "Choice", isRemark: true },
      { title: "In tuning", isNumeric: true, note: "success" },
      { title: "On fresh seeds", isNumeric: true, note: "success" },
      ...baseline ? [{ title: "Speed-up", isNumeric: true, note: "95% interval" }] : [],
    ],
    groups,
  };
}

function choiceCell({ configuration }: Outcome, { params, candidates }: Winner): Cell {
  const keys = Object.entries(configuration.entrant.spec.params).filter(([, all]) => all.length > 1).map(([k]) => k);
  return { text: `${settingText(settingOf(params, keys))} (of ${whole(candidates)})` };
}

function tunedCell({ score_s, ranked_by, solved, runs }: Winner): Cell {
  const note = `${whole(solved)}/${whole(runs)}`;
  if (score_s === null) return { text: "none qualified", note, tone: "muted" };
  return { text: `${ranked_by === "preprocessing" ? "*" : ""}${duration(score_s)}`, note };
}

function freshCell(outcome: Outcome, winner: Winner | undefined): Cell {
  const note = `${whole(outcome.successes)}/${whole(outcome.rows.length)}`;
  if (winner?.ranked_by !== "preprocessing") return { ...t80Cell(outcome), note };
  const time = median(outcome.rows.map((row) => row.preprocessing_s ?? Infinity))!.value;
  const isMet = outcome.t80?.value !== Infinity && time < Infinity;
  return isMet ? { text: `*${duration(time)}`, note } : { text: "not reached", note, tone: "muted" };
}
