import type { Markish } from "@observablehq/plot";
import { whole } from "../format.ts";
import { type Content, markup } from "../markup.ts";
import { blank, type Picture } from "../picture.ts";
import type { Outcome } from "../study/outcome.ts";
import { LINE_HEIGHT, textAt, widthOf, wrapped } from "../text.ts";
import type { Axis } from "./axes.ts";
import { AXIS_HEIGHT, CHART_WIDTH, plotted, type Scales } from "./chart.ts";

/** A name that is wider stands above its row, not beside it. */
const WIDEST_NAME = 196;

/** A chart with a named row for each thing, and one horizontal axis. */
export interface RowChart {
  readonly names: readonly string[];
  readonly x: Axis;
  /** Of a row without its name, in pixels. */
  readonly rowHeight?: number;
  /** Whether lines part the rows. */
  readonly isRuled?: boolean;
  /** A column of text to the right. */
  readonly aside?: { readonly title: string; readonly texts: readonly string[] };
  /** Both are given the height of each row's middle, in pixels. */
  marks(middles: readonly number[]): Markish[];
  overlay?(middles: readonly number[], scales: Scales): Content;
}

/** Draws a row chart. */
export function rowChart({ names, x, rowHeight = 26, isRuled, aside, marks, overlay }: RowChart): Picture {
  const widest = Math.max(...names.map(widthOf)), isBeside = widest <= WIDEST_NAME, top = aside ? 18 : 4;
  const right = aside ? Math.max(...[aside.title, ...aside.texts].map(widthOf)) + 16 : 24;
  const labels: Content[] = [aside && textAt(aside.title, [CHART_WIDTH - 1, 8], "end")];
  let bottom = top;
  const middles = names.map((name, i) => {
    const lines = isBeside ? [name] : wrapped(name, CHART_WIDTH - 4), above = isBeside ? 0 : lines.length * LINE_HEIGHT;
    const middle = bottom + above + rowHeight / 2;
    if (!isBeside) {
      labels.push(blank({ x: 0, y: bottom + 1, width: Math.max(...lines.map(widthOf)), height: above + 1 }));
    }
    labels.push(isBeside ? textAt(name, [widest + 1, middle], "end") : textAt(lines, [0, bottom + 9]));
    if (aside) labels.push(textAt(aside.texts[i]!, [CHART_WIDTH - 1, middle], "end"));
    if (i > 0 && isRuled) {
      labels.push(markup`<path d="M0,${bottom}h${CHART_WIDTH}" stroke="currentColor" opacity=".1"/>`);
    }
    bottom += above + rowHeight;
    return middle;
  });
  return plotted({
    height: bottom + 2 + AXIS_HEIGHT,
    margins: { top, right, left: Math.max(24, isBeside ? widest + 12 : 0) },
    x,
    marks: marks(middles),
    overlay: (scales) => [labels, overlay?.(middles, scales)],
  });
}

/** The names of some outcomes, and beside each the runs that failed, which no axis can show. */
export function outcomeRows(outcomes: readonly Outcome[]): Pick<RowChart, "names" | "aside"> {
  const texts = outcomes.map(({ rows: { length: runs }, successes }) =>
    successes === runs ? "none" : `✕ ${whole(runs - successes)}/${whole(runs)}`
  );
  return { names: outcomes.map(({ configuration }) => configuration.name), aside: { title: "Failed", texts } };
}
