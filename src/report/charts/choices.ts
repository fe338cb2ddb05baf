import * as Plot from "@observablehq/plot";
import { duration } from "../format.ts";
import { marker } from "../look.ts";
import type { Picture } from "../picture.ts";
import { settingText } from "../study/entrants.ts";
import { hasReached, type Outcome } from "../study/outcome.ts";
import { textAt } from "../text.ts";
import { clamped, timeAxis } from "./axes.ts";
import { outcomeRows, rowChart } from "./row_chart.ts";

/** t80 and its interval for each value of a parameter whose values have no order, so that no line may join them. */
export function choicesPicture(outcomes: readonly Outcome[], t80: string): Picture {
  const times = outcomes.filter(hasReached).flatMap(({ t80 }) => [t80.low, t80.value, t80.high]);
  const x = timeAxis(t80, times.length > 0 ? times : outcomes.map(({ limit }) => limit));
  return rowChart({
    ...outcomeRows(outcomes),
    names: outcomes.map(({ configuration }) => settingText(configuration.setting)),
    x,
    marks: (middles) =>
      outcomes.map((outcome, i) => {
        if (!hasReached(outcome)) return null;
        const ends = { x1: clamped(x, outcome.t80.low), x2: clamped(x, outcome.t80.high) };
        return Plot.ruleY([middles[i]], { ...ends, stroke: outcome.configuration.look.colour, strokeWidth: 1.6 });
      }),
    overlay: (middles, at) =>
      outcomes.map((outcome, i) => {
        if (!hasReached(outcome)) return textAt(`no ${t80}`, [at.x(x.domain[1]), middles[i]!], "end");
        const { value } = outcome.t80;
        return marker(outcome.configuration.look, [at.x(clamped(x, value)), middles[i]!], { title: duration(value) });
      }),
  });
}
