import * as Plot from "@observablehq/plot";
import { ascending, thinned } from "../../support/lists.ts";
import type { Figure } from "../exhibit.ts";
import { decimal, percent } from "../format.ts";
import { marker } from "../look.ts";
import { stacked } from "../picture.ts";
import type { Standing } from "../study/standings.ts";
import { problemNoun, type Study } from "../study/study.ts";
import { type Axis, logAxis, shareAxis } from "./axes.ts";
import { plotted } from "./chart.ts";
import { outcomeDatum } from "./data.ts";
import { legend } from "./legend.ts";

const MOST_STEPS = 200;

/** One axis for all the profiles of some standings. */
export function profileAxis({ t80 }: Study, standings: readonly Standing[]): Axis {
  const factors = standings.flatMap(({ results }) => results.map(({ factor }) => 1.2 * factor));
  const title = `Within this factor of the least ${t80} (log scale)`;
  const axis = logAxis(title, [1, 3, ...factors], (factor) => `${decimal(factor)}×`);
  return { ...axis, domain: [1, axis.domain[1]] };
}

/** Dolan and Moré's performance profile: on what share of problems each configuration is near the fastest. */
export function profileChart(study: Study, standings: readonly Standing[], x: Axis): Omit<Figure, "name"> {
  const noun = problemNoun(study);
  const curves = standings.map(({ configuration, results }) => {
    const factors = results.map(({ factor }) => factor).filter(Number.isFinite).sort(ascending);
    const steps = [1, ...factors].map((factor, count) => ({ factor, share: count / results.length }))
      .filter(({ factor }, count) => factor !== factors[count]);
    return { ...configuration, steps: [...thinned(steps, MOST_STEPS), { ...steps.at(-1)!, factor: x.domain[1] }] };
  });
  const chart = plotted({
    height: 270,
    margins: { top: 26, right: 24, left: 46 },
    x,
    y: shareAxis(`Share of ${noun}s`),
    marks: curves.map(({ steps, look: { colour: stroke, dashes: strokeDasharray } }) =>
      Plot.line(steps, { x: "factor", y: "share", curve: "step-after", stroke, strokeDasharray, strokeWidth: 1.8 })
    ),
    // Curves often run together, so each has its markers at places of its own.
    overlay: (at) =>
      curves.map(({ name, look, steps }, i) =>
        [0.05, 0.55].map((start) => {
          const place = at.x(1) + (start + 0.4 * i / curves.length) * (at.x(x.domain[1]) - at.x(1));
          const { share } = steps.findLast(({ factor }) => at.x(factor) <= place)!;
          return marker(look, [place, at.y(share)], { title: name });
        })
      ),
  });
  const isUneven = standings.some(({ results }) => results.length < study.problems.length);
  return {
    title: "Performance profile",
    caption: `Higher is better. At 1× a curve gives the share of ${noun}s on which a planner is the fastest, and at ` +
      `its end the share on which it reaches ${percent(study.share)} at all.` +
      (isUneven ? ` Not every planner ran on every ${noun}: each share is of those that it ran on.` : ""),
    picture: stacked([legend(curves, "lines"), chart]),
    data: () =>
      standings.flatMap(({ results }) => results.map(({ outcome, factor }) => ({ ...outcomeDatum(outcome), factor }))),
  };
}
