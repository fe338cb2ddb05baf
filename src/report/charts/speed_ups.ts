import * as Plot from "@observablehq/plot";
import { distinct } from "../../support/lists.ts";
import type { Figure } from "../exhibit.ts";
import { decimal, ratio, ratioInterval } from "../format.ts";
import { marker } from "../look.ts";
import { markup } from "../markup.ts";
import { pixels, stacked } from "../picture.ts";
import type { Result } from "../study/standings.ts";
import type { Study } from "../study/study.ts";
import { textAt, widthOf } from "../text.ts";
import { type Axis, clamped, logAxis } from "./axes.ts";
import { outcomeDatum } from "./data.ts";
import { legend } from "./legend.ts";
import { rowChart } from "./row_chart.ts";

const LANE = 12;

/** One axis for all the charts of some results' speed-ups, with room for the arrows of open intervals. */
export function speedUpAxis({ baseline }: Study, results: readonly Result[]): Axis {
  const values = results.flatMap(({ problem, outcome }) => {
    const found = problem.speedUps.get(outcome);
    return found ? [found.low || found.value / 2, found.high < Infinity ? found.high : 2 * found.value] : [];
  });
  const title = baseline!.name.length > 24 ? "the baseline" : baseline!.name;
  return logAxis(`Speed-up over ${title} (log scale)`, [0.7, 1.5, ...values], (value) => `${decimal(value)}×`);
}

/** Speed-ups with their intervals: a row for each problem, or for each configuration if there is one problem. */
export function speedUpsChart(study: Study, results: readonly Result[], x: Axis): Omit<Figure, "name"> {
  const configurations = distinct(results.map(({ outcome }) => outcome.configuration));
  const isByProblem = study.problems.length > 1, lanes = isByProblem ? configurations.length : 1;
  const present = new Set(results.map(({ problem }) => problem));
  const rows: readonly { name: string }[] = isByProblem ? study.problems.filter((p) => present.has(p)) : configurations;
  const placed = (middles: readonly number[]) =>
    results.map(({ problem, outcome }) => {
      const { configuration } = outcome, lane = isByProblem ? configurations.indexOf(configuration) : 0;
      const y = middles[rows.indexOf(isByProblem ? problem : configuration)]! + LANE * (lane - (lanes - 1) / 2);
      return { ...configuration, found: problem.speedUps.get(outcome), y };
    });
  const chart = rowChart({
    names: rows.map(({ name }) => name),
    x,
    rowHeight: Math.max(LANE * lanes + 8, Math.min(LANE * lanes + 32, Math.floor(224 / rows.length))),
    isRuled: lanes > 1,
    marks: (middles) => [
      Plot.ruleX([1], { strokeOpacity: 0.7 }),
      placed(middles).map(({ found, look, y }) =>
        found &&
        Plot.ruleY([y], {
          x1: clamped(x, found.low),
          x2: clamped(x, found.high),
          stroke: look.colour,
          strokeWidth: 1.6,
        })
      ),
    ],
    overlay: (middles, at) =>
      placed(middles).map(({ name, found, look, y }) => {
        if (!found) {
          const left = at.x(1) - at.x(x.domain[0]) > 120 ? at.x(x.domain[0]) : at.x(1) + 6;
          const whose = lanes > 1 && widthOf(name) < 95 ? `${name}: ` : "";
          return markup`<g font-size="10" opacity=".8">${textAt(`${whose}no ${study.t80}`, [left, y - 0.5])}</g>`;
        }
        const arrow = (end: number, back: number) =>
          markup`<path d="M${pixels(at.x(end))},${y}l${back},-3.5v7Z" fill="${look.colour}"/>`;
        const title = `${name}: ${ratio(found.value, found.relation)} (${ratioInterval(found)})`;
        return [
          found.low === 0 && arrow(x.domain[0], 6),
          found.high === Infinity && arrow(x.domain[1], -6),
          marker(look, [at.x(clamped(x, found.value)), y], { hollow: found.relation !== "equal", title }),
        ];
      }),
  });
  return {
    title: `Speed-up over ${study.baseline!.name}`,
    caption:
      `The ratio of ${study.t80}s, with its 95% interval: one that crosses 1× settles nothing. A hollow marker ` +
      `is only a bound, since one side has no ${study.t80}, and an arrow is an interval with no end.`,
    picture: isByProblem ? stacked([legend(configurations, "markers"), chart]) : chart,
    data: () =>
      results.map(({ problem, outcome }) => {
        const { value, low, high, relation, verdict } = problem.speedUps.get(outcome) ?? {};
        const baseline = problem.baseline?.configuration.name;
        return { ...outcomeDatum(outcome), baseline, speed_up: value, low, high, relation, verdict };
      }),
  };
}
