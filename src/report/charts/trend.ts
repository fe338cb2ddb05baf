import * as Plot from "@observablehq/plot";
import { ascending, distinct } from "../../support/lists.ts";
import { type Look, marker } from "../look.ts";
import { duration } from "../format.ts";
import { markup } from "../markup.ts";
import { type Picture, stacked } from "../picture.ts";
import { hasReached, type Outcome } from "../study/outcome.ts";
import { textAt } from "../text.ts";
import { clamped, timeAxis, valueAxis } from "./axes.ts";
import { CHART_WIDTH, plotted } from "./chart.ts";
import { legend } from "./legend.ts";

/** Outcomes along a number of the spec. */
export interface Trend {
  readonly name: string;
  /** Of its line. Each point has the marker of its own configuration. */
  readonly look: Look;
  /** By rising value. */
  readonly points: readonly { readonly value: number; readonly outcome: Outcome }[];
}

const MARGINS = { top: 26, right: 14, left: 58 };

/** Above the frame is a shelf for outcomes that have no t80, with a lane for each trend that needs one. */
const SHELF_TOP = 22, LANE = 12;

/** t80 and its interval against a number. Needs two values of it or more. */
export function trendPicture(trends: readonly Trend[], titles: { readonly x: string; readonly y: string }): Picture {
  const points = trends.flatMap(({ points }) => points), values = distinct(points.map((p) => p.value)).sort(ascending);
  const times = points.flatMap(({ outcome }) =>
    hasReached(outcome) ? [outcome.t80.low, outcome.t80.value, outcome.t80.high] : []
  );
  const x = valueAxis(titles.x, values, CHART_WIDTH - MARGINS.left - MARGINS.right);
  const y = timeAxis(titles.y, times.length > 0 ? times : points.map(({ outcome }) => outcome.limit));
  const lanes = trends.filter(({ points }) => points.some(({ outcome }) => !hasReached(outcome)));
  const shelf = lanes.length > 0 ? LANE * lanes.length + 6 : 0;
  // Trends stand a little apart, so that their intervals do not hide each other.
  const shift = (i: number): number => 3 * (i - (trends.length - 1) / 2);
  const chart = plotted({
    height: 280 + shelf,
    margins: { ...MARGINS, top: MARGINS.top + shelf },
    x,
    y,
    marks: trends.map(({ look, points }, i) => {
      // NaN breaks a line, which must not bridge a value that was not reached.
      const data = points.map(({ value, outcome }) => {
        const time = (end: "low" | "value" | "high"): number =>
          hasReached(outcome) ? clamped(y, outcome.t80[end]) : NaN;
        return { value, low: time("low"), time: time("value"), high: time("high") };
      });
      const common = { x: "value", stroke: look.colour, dx: shift(i) };
      return [
        Plot.ruleX(data, { ...common, y1: "low", y2: "high", strokeOpacity: 0.55, strokeWidth: 1.2 }),
        Plot.line(data, { ...common, y: "time", strokeWidth: 1.8, strokeDasharray: look.dashes }),
      ];
    }),
    overlay: (at) => [
      shelf > 0 && [
        markup`<rect x="${MARGINS.left}" y="${SHELF_TOP}" width="${CHART_WIDTH - MARGINS.left - MARGINS.right}"
          height="${shelf}" opacity=".06"/>`,
        textAt("none", [MARGINS.left - 6, SHELF_TOP + shelf / 2 - 2], "end"),
      ],
      trends.map(({ points }, i) =>
        points.map(({ value, outcome }) => {
          const { name, look } = outcome.configuration, tally = `${name}: ${outcome.successes}/${outcome.rows.length}`;
          if (!hasReached(outcome)) {
            return marker(look, [at.x(value), SHELF_TOP + 3 + LANE * (lanes.indexOf(trends[i]!) + 0.5)], {
              hollow: true,
              title: tally,
            });
          }
          const place = [at.x(value) + shift(i), at.y(clamped(y, outcome.t80.value))] as const;
          return marker(look, place, { title: `${tally}, ${duration(outcome.t80.value)}` });
        })
      ),
    ],
  });
  return stacked([legend(trends, "lines"), chart]);
}
