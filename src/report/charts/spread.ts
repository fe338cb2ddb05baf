import * as Plot from "@observablehq/plot";
import { median } from "../../stats/quantile.ts";
import { ascending, distinct, thinned } from "../../support/lists.ts";
import type { Figure } from "../exhibit.ts";
import { decimal } from "../format.ts";
import type { Outcome } from "../study/outcome.ts";
import { type Axis, clamped, extent, lengthAxis, logAxis } from "./axes.ts";
import { runData } from "./data.ts";
import { outcomeRows, rowChart } from "./row_chart.ts";

const MOST_DOTS = 80;

/** Neighbours in a row take these heights in turn, so that they hide each other less. */
const LANES = [0, -5, 2.5, -2.5, 5];

/** The time of each run. */
export function timesChart(outcomes: readonly Outcome[], x: Axis): Omit<Figure, "name"> {
  const limits = distinct(outcomes.map(({ limit }) => limit));
  return {
    title: "Spread of times",
    caption: `A dot for each success${thinning(outcomes)}, a bar at the median of all runs, and a line at the limit. ` +
      "Failures are counted on the right; where they are the majority there is no median.",
    picture: rowChart({
      ...outcomeRows(outcomes),
      // As tall as the chart of success beside it, if there are enough rows.
      rowHeight: Math.max(26, Math.min(56, Math.floor(232 / outcomes.length))),
      x,
      marks: (middles) => [
        Plot.ruleX(limits, { strokeOpacity: 0.7 }),
        outcomes.map((outcome, i) => strip(outcome, outcome.times, { x, y: middles[i]! })),
      ],
    }),
    data: () => runData(outcomes, ["time_s"]),
  };
}

/** The length of each path. Nothing if no run found one. */
export function lengthsChart(outcomes: readonly Outcome[]): Omit<Figure, "name"> | undefined {
  const lengthsOf = (column: "path_length" | "shortened_length"): number[][] =>
    outcomes.map(({ rows }) => rows.flatMap((row) => row[column] ?? []).sort(ascending));
  const found = lengthsOf("path_length"), shortened = lengthsOf("shortened_length").map((all) => median(all)?.value);
  const all = [...found.flat(), ...shortened.flatMap((length) => length ?? [])], range = extent(all);
  if (!range) return undefined;
  const isWide = range[0] > 0 && range[1] > 20 * range[0];
  const x = isWide ? logAxis("Path length (log scale)", all, decimal) : lengthAxis("Path length", all);
  const measure = outcomes.some(({ source }) => source.manifest.imported)
    ? "A log's lengths are by its own measure, which may not be ours."
    : "The distance moved plus the angle turned times the robot's radius.";
  return {
    title: "Path length",
    caption: `${measure} A dot for each path` +
      `${thinning(outcomes)}, and a bar at their median.` +
      (shortened.some((length) => length !== undefined) ? " The ring is the median after shortening." : ""),
    picture: rowChart({
      ...outcomeRows(outcomes),
      x,
      marks: (middles) =>
        outcomes.map((outcome, i) => [
          strip(outcome, found[i]!, { x, y: middles[i]! }),
          shortened[i] === undefined ? null : Plot.dot([[shortened[i], middles[i]]], { r: 4.5 }),
        ]),
    }),
    data: () => runData(outcomes, ["path_length", "shortened_length"]),
  };
}

function strip({ configuration }: Outcome, sorted: readonly number[], { x, y }: { x: Axis; y: number }): Plot.Markish {
  const dots = thinned(sorted.filter(Number.isFinite), MOST_DOTS), middle = median(sorted)?.value ?? Infinity;
  if (dots.length === 0) return null;
  return [
    middle < Infinity ? Plot.ruleX([clamped(x, middle)], { y1: y - 9, y2: y + 9, strokeWidth: 2 }) : null,
    Plot.dot(dots.map((value, i) => [clamped(x, value), y + LANES[i % LANES.length]!]), {
      r: 2.6,
      fill: configuration.look.colour,
      fillOpacity: 0.65,
    }),
  ];
}

function thinning(outcomes: readonly Outcome[]): string {
  return outcomes.some(({ successes }) => successes > MOST_DOTS) ? ` (or for ${MOST_DOTS} at even ranks)` : "";
}
