import * as Plot from "@observablehq/plot";
import { median } from "../../stats/quantile.ts";
import type { Figure } from "../exhibit.ts";
import { duration } from "../format.ts";
import { type Look, marker, SHAPES } from "../look.ts";
import { stacked } from "../picture.ts";
import type { Outcome } from "../study/outcome.ts";
import { clamped, timeAxis } from "./axes.ts";
import { runData } from "./data.ts";
import { legend } from "./legend.ts";
import { outcomeRows, rowChart } from "./row_chart.ts";

const PLAIN: Look = { colour: "currentColor", dashes: "none", shape: SHAPES[0] };

/** The median times of preprocessing and of the query. Nothing if no run has either. */
export function phasesChart(outcomes: readonly Outcome[]): Omit<Figure, "name"> | undefined {
  const medians = outcomes.map(({ rows }) => [
    median(rows.map((row) => row.preprocessing_s ?? Infinity))?.value ?? Infinity,
    median(rows.flatMap((row) => row.status === "solved" ? row.query_s ?? [] : []))?.value ?? Infinity,
  ]);
  if (!medians.flat().some(Number.isFinite)) return undefined;
  const x = timeAxis("Median time", medians.flat());
  const keys = [{ name: "preprocessing", look: PLAIN, hollow: true }, { name: "query", look: PLAIN }];
  const chart = rowChart({
    ...outcomeRows(outcomes),
    x,
    marks: (middles) =>
      medians.map((pair, i) =>
        pair.every(Number.isFinite)
          ? Plot.ruleY([middles[i]], { x1: clamped(x, pair[0]!), x2: clamped(x, pair[1]!), strokeOpacity: 0.25 })
          : null
      ),
    overlay: (middles, at) =>
      medians.map((pair, i) =>
        pair.map((time, phase) => {
          const { name, hollow } = keys[phase]!, title = `${name}: ${duration(time)}`;
          const place = [at.x(clamped(x, time)), middles[i]!] as const;
          return time < Infinity && marker(outcomes[i]!.configuration.look, place, { hollow, title });
        })
      ),
  });
  return {
    title: "Preprocessing against query time",
    caption: "Preprocessing is over all runs, and the query over those that found a path. A planner with no fixed " +
      "budget builds its roadmap during the query.",
    picture: stacked([legend(keys, "markers"), chart]),
    data: () => runData(outcomes, ["preprocessing_s", "query_s"]),
  };
}
