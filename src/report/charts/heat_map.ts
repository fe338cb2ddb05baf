import { median, MINIMUM_RUNS } from "../../stats/quantile.ts";
import { ascending, distinct } from "../../support/lists.ts";
import type { Figure } from "../exhibit.ts";
import { duration, NONE, percent, whole } from "../format.ts";
import { type Content, markup } from "../markup.ts";
import { pixels } from "../picture.ts";
import { valueText } from "../study/entrants.ts";
import { hasReached, type Outcome } from "../study/outcome.ts";
import type { Study } from "../study/study.ts";
import { LINE_HEIGHT, textAt, widthOf, wrapped } from "../text.ts";
import { extent } from "./axes.ts";
import { CHART_WIDTH } from "./chart.ts";
import { outcomeDatum } from "./data.ts";

const CELL_HEIGHT = 36;
const LEAST_CELL_WIDTH = 62;

/** The paper's Table 1: the outcomes of one label on one problem, over two of its parameters. */
export function heatMap(
  study: Study,
  outcomes: readonly Outcome[],
  keys: readonly [string, string],
): Omit<Figure, "name" | "title"> {
  const { entrant } = outcomes[0]!.configuration, isFixed = entrant.spec.fixed_budget;
  const timeOf = ({ rows, t80 }: Outcome): number =>
    (isFixed ? median(rows.map((row) => row.preprocessing_s ?? Infinity)) : t80)?.value ?? Infinity;
  // The parameter with more values runs down, where there is room for any number.
  const [across, down] = keys.map((key): Dimension => {
    const values = distinct(outcomes.map(({ configuration }) => configuration.setting[key]));
    if (values.every((value) => typeof value === "number")) values.sort(ascending);
    return { key, values, names: values.map(valueText) };
  }).sort((a, b) => a.values.length - b.values.length) as [Dimension, Dimension];

  const downNames = down.names.map((name) => wrapped(name, 120));
  const left = Math.min(120, Math.max(...[down.key, ...down.names].map(widthOf))) + 10;
  const cellWidth = Math.max(LEAST_CELL_WIDTH, Math.floor((CHART_WIDTH - left - 1) / across.values.length));
  const acrossNames = across.names.map((name) => wrapped(name, cellWidth - 6)), corner = wrapped(down.key, left - 9);
  const heading = wrapped(across.key, cellWidth * across.values.length);
  const namesTop = heading.length * LINE_HEIGHT + 12;
  const top = namesTop + LINE_HEIGHT * Math.max(corner.length, ...acrossNames.map(({ length }) => length)) - 2;
  const cellHeight = Math.max(CELL_HEIGHT, LINE_HEIGHT * Math.max(...downNames.map(({ length }) => length)) + 6);

  const [least, most] = extent(outcomes.map(timeOf).filter((time) => time > 0)) ?? [1, 1];
  const [best] = outcomes.filter(hasReached).sort((a, b) => ascending(timeOf(a), timeOf(b)));
  const cells = outcomes.map((outcome): Content => {
    const { setting } = outcome.configuration, time = timeOf(outcome), isMet = hasReached(outcome);
    const x = left + cellWidth * across.values.indexOf(setting[across.key]), centre = x + cellWidth / 2;
    const y = top + cellHeight * down.values.indexOf(setting[down.key]), middle = y + cellHeight / 2;
    const heat = time < Infinity ? Math.log(Math.max(time, least) / least) / Math.log(2 * most / least) : 0;
    const paint = isMet
      ? markup`fill="${entrant.configurations[0]!.look.colour}" fill-opacity="${(0.18 + 0.5 * heat).toFixed(2)}"`
      : markup`fill-opacity="${(0.03 + 0.12 * heat).toFixed(2)}"`;
    const sign = outcome.t80 ? `${isMet ? "✓" : "✕"} ` : "";
    return markup`<rect x="${pixels(x + 1)}" y="${y + 1}" width="${cellWidth - 2}" height="${cellHeight - 2}" ${paint}${
      outcome === best && markup` stroke="currentColor" stroke-width="2"`
    }/><g${outcome === best && markup` font-weight="bold"`}>${
      textAt(time < Infinity ? duration(time) : NONE, [centre, middle - 7], "middle")
    }</g><g font-size="10.5">${
      textAt(`${sign}${whole(outcome.successes)}/${whole(outcome.rows.length)}`, [centre, middle + 7], "middle")
    }</g>`;
  });
  const body = [
    markup`<g font-style="italic">${textAt(heading, [left + cellWidth * across.values.length / 2, 8], "middle")}${
      textAt(corner, [left - 8, namesTop], "end")
    }</g>`,
    acrossNames.map((lines, i) => textAt(lines, [left + cellWidth * (i + 0.5), namesTop], "middle")),
    downNames.map((lines, i) =>
      textAt(lines, [left - 8, top + cellHeight * (i + 0.5) - LINE_HEIGHT * (lines.length - 1) / 2], "end")
    ),
    cells,
  ];
  const width = Math.max(CHART_WIDTH, Math.ceil(left + cellWidth * across.values.length + 1));
  return {
    caption: `Each cell has ${isFixed ? "the median preprocessing time" : study.t80} and the runs that succeeded; a ` +
      `stronger shade is a longer time. Coloured cells, marked ✓, meet the criterion: ${percent(study.share)} of at ` +
      `least ${MINIMUM_RUNS} runs. The fastest of them is framed.`,
    picture: { width, height: top + cellHeight * down.values.length + 2, body },
    data: () =>
      outcomes.map((outcome) => ({
        ...outcomeDatum(outcome),
        ...Object.fromEntries(keys.map((key) => [`param_${key}`, outcome.configuration.setting[key]])),
        shown_s: timeOf(outcome),
        meets_criterion: hasReached(outcome),
        fastest: outcome === best,
      })),
  };
}

interface Dimension {
  readonly key: string;
  readonly values: readonly unknown[];
  readonly names: readonly string[];
}
