import * as Plot from "@observablehq/plot";
import { successRate } from "../../stats/success_rate.ts";
import { distinct, thinned } from "../../support/lists.ts";
import type { Figure } from "../exhibit.ts";
import { duration, percent } from "../format.ts";
import { marker } from "../look.ts";
import { stacked } from "../picture.ts";
import { hasReached, type Outcome } from "../study/outcome.ts";
import type { Study } from "../study/study.ts";
import { textAt } from "../text.ts";
import { type Axis, clamped, shareAxis } from "./axes.ts";
import { plotted } from "./chart.ts";
import { identityOf } from "./data.ts";
import { legend } from "./legend.ts";

/** With more runs, a curve skips steps, and lies below the true one by less than 1%. */
const MOST_STEPS = 120;

/** The share of runs that have succeeded by each time, for a few outcomes of one problem. */
export function successChart({ share, t80 }: Study, outcomes: readonly Outcome[], x: Axis): Omit<Figure, "name"> {
  const curves = outcomes.map((outcome) => {
    const counts = thinned(countsOf(outcome), MOST_STEPS), steps = counts.map((count) => stepOf(outcome, count));
    const points = [...steps, { ...steps.at(-1)!, time: Math.max(outcome.limit, steps.at(-1)!.time) }];
    const shown = points.map((one) => ({ ...one, time: clamped(x, one.time) }));
    // Before the first success and after the last run all bands are alike, and would only muddy each other.
    const band = shown.slice(1, outcome.successes === outcome.rows.length ? -1 : undefined);
    return { look: outcome.configuration.look, points: shown, band };
  });
  const limits = distinct(outcomes.map(({ limit }) => limit)), step = { x: "time", curve: "step-after" } as const;
  const chart = plotted({
    height: 270,
    margins: { top: 26, right: 18, left: 42 },
    x,
    y: shareAxis("Runs that have succeeded"),
    marks: [
      curves.map(({ look, band }) =>
        Plot.areaY(band, { ...step, y1: "low", y2: "high", fill: look.colour, fillOpacity: 0.14 })
      ),
      Plot.ruleY([share], { strokeDasharray: "4 3", strokeOpacity: 0.7 }),
      Plot.ruleX(limits, { strokeOpacity: 0.7 }),
      curves.map(({ look, points }) =>
        Plot.line(points, { ...step, y: "value", stroke: look.colour, strokeWidth: 1.8, strokeDasharray: look.dashes })
      ),
    ],
    overlay: (at) => [
      textAt(
        limits.length > 1 ? "limits" : `limit ${duration(limits[0]!)}`,
        [at.x(Math.max(...limits)) + 14, 8],
        "end",
      ),
      outcomes.map((outcome, i) => {
        const { name, look } = outcome.configuration;
        if (hasReached(outcome)) {
          const title = `${name}: ${t80} ${duration(outcome.t80.value)}`;
          return marker(look, [at.x(clamped(x, outcome.t80.value)), at.y(share)], { title });
        }
        // Curves that never rise lie on top of each other, so their markers are set apart.
        const time = Math.max(at.x(outcome.limit) - 12 * i, at.x(curves[i]!.points.at(-2)!.time));
        return marker(look, [time, at.y(outcome.successes / outcome.rows.length)], { hollow: true, title: name });
      }),
    ],
  });
  return {
    title: "Success against time",
    caption:
      `The band is the 95% interval at each time after the first success. A solid marker stands at ${t80}, where a curve meets the ` +
      `dashed line of ${percent(share)}; a hollow one on a curve that has no ${t80}.`,
    picture: stacked([legend(outcomes.map(({ configuration }) => configuration), "lines"), chart]),
    data: () =>
      outcomes.flatMap((outcome) =>
        countsOf(outcome).map((solved) => {
          const { time, value, low, high } = stepOf(outcome, solved), runs = outcome.rows.length;
          const rates = { success_rate: value, success_low: low, success_high: high };
          return { ...identityOf(outcome), time_s: time, solved, runs, ...rates };
        })
      ),
  };
}

function countsOf({ times }: Outcome): number[] {
  return Array.from({ length: times.findLastIndex(Number.isFinite) + 2 }, (_, count) => count);
}

function stepOf({ times }: Outcome, count: number): { time: number; value: number; low: number; high: number } {
  return { time: times[count - 1] ?? 0, ...successRate(count, times.length) };
}
