import { type Look, marker } from "../look.ts";
import { type Content, markup } from "../markup.ts";
import type { Picture } from "../picture.ts";
import { LINE_HEIGHT, textAt, widthOf, wrapped } from "../text.ts";
import { CHART_WIDTH } from "./chart.ts";

/** One item of a legend. */
export interface Key {
  readonly name: string;
  readonly look: Look;
  readonly hollow?: boolean;
}

const GAP = 9;

/** Names with their markers, on lines if the chart has lines, in as many rows as they need. */
export function legend(keys: readonly Key[], kind: "lines" | "markers"): Picture {
  const sample = kind === "lines" ? 28 : 12;
  let left = 0, top = 0, bottom = 0;
  const body = keys.map(({ name, look, hollow }): Content => {
    const lines = wrapped(name, CHART_WIDTH - sample - 8), width = sample + 5 + Math.max(...lines.map(widthOf));
    if (left > 0 && left + width > CHART_WIDTH) [left, top] = [0, bottom];
    const x = left, y = top + 8;
    left += width + GAP;
    bottom = Math.max(bottom, top + lines.length * LINE_HEIGHT + 3);
    return [
      kind === "lines" &&
      markup`<path d="M${x.toFixed(1)},${y}h${sample}" stroke="${look.colour}" stroke-width="1.8"
        stroke-dasharray="${look.dashes}"/>`,
      look.shape !== "" && marker(look, [x + sample / 2, y], { hollow }),
      textAt(lines, [x + sample + 5, y]),
    ];
  });
  return { width: CHART_WIDTH, height: bottom + 6, body };
}
