import type { Point } from "../../geometry/types.ts";
import type { SlabLeg } from "../../planners/mms/explanation.ts";
import { type Axis, extent, linearAxis } from "../charts/axes.ts";
import { plotted, type Scales } from "../charts/chart.ts";
import { cornersOfBox, lineData, ringsData } from "../drawing/view.ts";
import { decimal, degreesText } from "../format.ts";
import { type Markup, markup } from "../markup.ts";
import { type Picture, pixels } from "../picture.ts";
import { LINE_HEIGHT, textAt } from "../text.ts";
import { LAYER, OTHER, SLAB, TAKEN } from "./colours.ts";
import { routeLine } from "./layer_picture.ts";

const DEGREES = 180 / Math.PI;
const FULL_TURN = 2 * Math.PI;
const ALPHA: Axis = {
  type: "linear",
  domain: [0, 1],
  ticks: [0, 0.5, 1],
  title: "α, along the segment",
  format: String,
};

/** A slab in its own coordinates: its critical curves, its free cells, and the route between two layers. */
export function slabPicture(leg: SlabLeg, size: { readonly width: number; readonly height: number }): Picture {
  const [first, last] = extent([...leg.region, ...leg.route.map(([, theta]) => theta)])!;
  // Angles that agree in their first digits are told from the least of them.
  const span = (last - first) * DEGREES, isNarrow = span < 0.1;
  const y = isNarrow
    ? linearAxis(`θ, beyond ${degreesText(first)}`, [0, span || Number.EPSILON], (tick) => `${decimal(tick)}°`)
    : angleAxis([first * DEGREES, last * DEGREES]);
  return plotted({
    ...size,
    margins: { top: 24, right: 8, left: isNarrow ? 62 : 50 },
    x: ALPHA,
    y,
    marks: [],
    overlay: (at) => contents(leg, [first, last], { at, y }),
  });
}

/** Ticks that divide a turn, so that they stay even where the angle starts again from 0. */
function angleAxis(domain: Axis["domain"]): Axis {
  const axis = linearAxis("θ", domain, (tick) => `${Number(((tick % 360 + 360) % 360).toFixed(2))}°`);
  const [first, last] = domain, step = [45, 90, 180].find((step) => last - first < 5 * step) ?? 360;
  if (last - first < 100) return axis;
  const least = Math.ceil(first / step), count = Math.floor(last / step) - least + 1;
  return { ...axis, ticks: Array.from({ length: count }, (_, i) => (least + i) * step) };
}

/** A layer's name, beside its line: on the side away from the route, and away from the other layer if there is room. */
function layerLabel(theta: number, [x, y]: Point, isUpper: boolean, [width, height]: Point): Markup {
  const isAbove = isUpper ? y > LINE_HEIGHT : y > height - LINE_HEIGHT, isLeft = x > width / 2;
  const place = [isLeft ? 4 : width - 4, isAbove ? y - LINE_HEIGHT / 2 : y + LINE_HEIGHT / 2 + 1] as const;
  return textAt(`layer at ${degreesText(theta)}`, place, isLeft ? "start" : "end");
}

function contents(leg: SlabLeg, [first, last]: readonly [number, number], { at, y }: { at: Scales; y: Axis }): Markup {
  const { curves, cells, cell, route, region } = leg;
  const left = at.x(0), top = at.y(y.domain[1]), width = at.x(1) - left, height = at.y(y.domain[0]) - top;
  const project = ([alpha, theta]: Point): Point => [alpha * width, height * (last - theta) / (last - first) || 0];
  // Where a route leaves the region at one end and comes back at the other, the slab is drawn again a turn away.
  const turns = [-FULL_TURN, 0, FULL_TURN].filter((turn) =>
    turn === 0 || (region[0] + turn < last && region[1] + turn > first)
  );
  const all = (lines: readonly (readonly Point[])[]): Point[][] =>
    turns.flatMap((turn) => lines.map((line) => line.map(([alpha, theta]) => project([alpha, theta + turn]))));
  const screen = route.map(project), frame = cornersOfBox({ min: [0, region[0]], max: [1, region[1]] });
  const fills = cells.map((rings, i) =>
    markup`<path d="${ringsData(all(rings))}" opacity="${i === cell ? TAKEN : OTHER}"/>`
  );
  const ends = [route[0]!, route.at(-1)!].sort((a, b) => a[1] - b[1]);
  const layers = ends.map(project).map(([, y]) => lineData([[0, y], [width, y]]));
  const labels = ends.map((end, i) => layerLabel(end[1], project(end), i === 1, [width, height]));
  return markup`<g transform="translate(${left},${pixels(top)})"><svg width="${width}" height="${pixels(height)}">
    <path d="${ringsData(all([frame]))}" opacity=".07"/><g fill="${SLAB}">${fills}</g>
    <path d="${all(curves).map(lineData)}" fill="none" stroke="currentColor" stroke-width=".7" opacity=".75"/></svg>
    <path d="${layers}" stroke="${LAYER}" stroke-width="1.4" stroke-dasharray="5 3"/>${labels}${routeLine(screen)}</g>`;
}
