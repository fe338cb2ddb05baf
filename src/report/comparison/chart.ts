import * as Plot from "@observablehq/plot";
import { type Change, type Comparison, isRegression, type Measure } from "../../results/comparison/comparison.ts";
import { type Axis, clamped, linearAxis, logAxis } from "../charts/axes.ts";
import { rowChart } from "../charts/row_chart.ts";
import type { Drawing } from "../exhibit.ts";
import { decimal, percent } from "../format.ts";
import { marker, SHAPES } from "../look.ts";
import { ALARM, COLOURS } from "../palette.ts";
import { changeText, intervalText, MEASURE_NAMES, namesIn, verdictText } from "./words.ts";

const MOST_ROWS = 24;

/** The changes in one measure with their intervals, for the worst cases. Nothing if it is the same in all. */
export function changesChart(comparison: Comparison, measure: Measure): Drawing | undefined {
  const names = namesIn(comparison), isRatio = measure !== "success";
  const moved = comparison.lines.flatMap(({ after, changes }) =>
    changes.filter((one) => one.measure === measure && one.verdict !== "same")
      .map((one) => ({ name: names.both(after), one }))
  );
  if (moved.length === 0) return undefined;
  const rows = moved.slice(0, MOST_ROWS), origin = isRatio ? 1 : 0, bound = 1 + comparison.threshold;
  const ends = rows.flatMap(({ one: { change } }) => [change.low, change.value, change.high].map((end) => 1 + end));
  const x: Axis = isRatio
    ? logAxis("New over base (log scale)", [0.5, 2, bound, ...ends], (value) => `${decimal(value)}×`)
    : linearAxis("Points", [-1.05, 1.05], (share) => decimal(100 * share));
  const place = (change: number): number => clamped(x, origin + change);
  const picture = rowChart({
    names: rows.map(({ name }) => name),
    x,
    rowHeight: 20,
    aside: { title: "Verdict", texts: rows.map(({ one }) => verdictText(one)) },
    marks: (middles) => [
      Plot.ruleX([origin], { strokeOpacity: 0.7 }),
      isRatio ? Plot.ruleX([bound], { strokeOpacity: 0.5, strokeDasharray: "3 3" }) : null,
      rows.map(({ one }, i) =>
        Plot.ruleY([middles[i]], {
          x1: place(one.change.low),
          x2: place(one.change.high),
          stroke: colourOf(one),
          strokeWidth: 1.6,
        })
      ),
    ],
    overlay: (middles, at) =>
      rows.map(({ name, one }, i) =>
        marker({ colour: colourOf(one), dashes: "none", shape: SHAPES[0] }, [
          at.x(place(one.change.value)),
          middles[i]!,
        ], {
          hollow: isRatio && place(one.change.value) !== 1 + one.change.value,
          title: `${name}: ${changeText(measure, one.change.value)} (${intervalText(one)})`,
        })
      ),
  });
  return {
    title: `${MEASURE_NAMES[measure]}${moved.length > rows.length ? `: the first ${rows.length} cases` : ""}`,
    caption: isRatio
      ? "The typical ratio, with its 95% interval. A hollow marker is off the scale, where failures put it. " +
        `The dashed line is the threshold of ${percent(comparison.threshold)}.`
      : "The new success rate less the old, with its 95% interval.",
    picture,
  };
}

function colourOf(change: Change): string {
  if (change.verdict === "worse") return isRegression(change) ? ALARM : COLOURS.orange;
  return change.verdict === "better" ? COLOURS.green : COLOURS.slate;
}
