import {
  type Change,
  type Comparison,
  isRegression,
  type Line,
  MEASURES,
} from "../../results/comparison/comparison.ts";
import type { Cell } from "../exhibit.ts";
import { NONE } from "../format.ts";
import { changeText, figuresText, intervalText, MEASURE_NAMES, namesIn, verdictText } from "./words.ts";

/** A comparison at a glance. */
export interface Overview {
  readonly titles: readonly string[];
  /** One for each line, the worst first. */
  readonly rows: readonly (readonly Cell[])[];
}

/** A row for each case, and a column for each measure that any has. */
export function overviewOf(comparison: Comparison): Overview {
  const { lines, isInterleaved } = comparison, names = namesIn(comparison);
  const measures = MEASURES.filter((measure) =>
    lines.some((line) => line.changes.some((one) => one.measure === measure))
  );
  const titles = measures.map((measure) =>
    `${MEASURE_NAMES[measure]}${measure === "time" && !isInterleaved ? " (open to drift)" : ""}`
  );
  const rows = lines.map((line) => [
    { text: names.configuration(line.after) },
    { text: names.problem(line.after) },
    ...measures.map((measure) => cellOf(line.changes.find((one) => one.measure === measure), line)),
  ]);
  return { titles: ["Planner", "Problem", ...titles], rows };
}

/** What a cell's colour or weight says of a change. */
export function toneOf(change: Change): Cell["tone"] {
  if (isRegression(change)) return "alarm";
  return change.verdict === "worse" || change.verdict === "better" ? undefined : "muted";
}

function cellOf(one: Change | undefined, line: Line): Cell {
  if (!one) return { text: NONE, tone: "muted" };
  const isSuccess = one.measure === "success";
  const size = isSuccess ? figuresText(one, line) : changeText(one.measure, one.change.value);
  const drift = isSuccess && one.isOpenToDrift && one.verdict === "worse" ? ", open to drift" : "";
  const text = one.verdict === "same"
    ? `${isSuccess ? `${size} ` : ""}same`
    : `${size} [${intervalText(one)}] ${verdictText(one)}${drift}`;
  return { text, tone: toneOf(one) };
}
