import type { Point } from "../../geometry/types.ts";
import type { SlabLeg } from "../../planners/mms/explanation.ts";
import { linearAxis } from "../charts/axes.ts";
import { plotted } from "../charts/chart.ts";
import { lineData, ringsData } from "../drawing/view.ts";
import { degreesText } from "../format.ts";
import { markup } from "../markup.ts";
import { type Picture, pixels } from "../picture.ts";
import { LAYER, OTHER, SLAB, TAKEN } from "./colours.ts";
import { routeLine } from "./layer_picture.ts";

const DEGREES = 180 / Math.PI;
const FULL_TURN = 2 * Math.PI;

/** A slab in its own coordinates: its critical curves, its free cells, and the route between the two layers. */
export function slabPicture(leg: SlabLeg, size: { readonly width: number; readonly height: number }): Picture {
  const { curves, cells, cell, route, region } = leg;
  // A route that crosses the seam of a whole circle shows in one piece, with the slab repeated beyond the seam.
  const first = Math.min(region[0], ...route.map(([, theta]) => theta));
  const last = Math.max(region[1], ...route.map(([, theta]) => theta));
  return plotted({
    ...size,
    margins: { top: 24, right: 8, left: 50 },
    x: { type: "linear", domain: [0, 1], ticks: [0, 0.5, 1], title: "α, along the segment", format: String },
    y: linearAxis("θ", [first * DEGREES, last * DEGREES], (tick) => `${Number(((tick + 720) % 360).toFixed(6))}°`),
    marks: [],
    overlay: (at) => {
      const turns = [-FULL_TURN, 0, FULL_TURN].filter((turn) => turn === 0 || isSeen(leg, turn, [first, last]));
      const projection =
        (turn: number) => ([alpha, theta]: Point): Point => [at.x(alpha), at.y((theta + turn) * DEGREES)];
      const all = (lines: readonly (readonly Point[])[]): Point[][] =>
        turns.flatMap((turn) => lines.map((line) => line.map(projection(turn))));
      const screen = route.map(projection(0)), left = at.x(0), right = at.x(1), top = at.y(last * DEGREES);
      const box = markup`x="${left}" y="${pixels(top)}" width="${right - left}" height="${
        pixels(at.y(first * DEGREES) - top)
      }"`;
      return [
        markup`<rect ${box} opacity=".07"/>`,
        cells.map((rings, i) =>
          markup`<path d="${ringsData(all(rings))}" fill="${SLAB}" opacity="${i === cell ? TAKEN : OTHER}"/>`
        ),
        markup`<path d="${
          all(curves).map(lineData).join("")
        }" fill="none" stroke="currentColor" stroke-width=".7" opacity=".75"/>`,
        [screen[0]!, screen.at(-1)!].map(([, y], end) =>
          markup`<path d="M${left},${
            pixels(y)
          }H${right}" stroke="${LAYER}" stroke-width="1.4" stroke-dasharray="5 3"><title>layer at ${
            degreesText(route.at(-end)![1])
          }</title></path>`
        ),
        routeLine(screen),
      ];
    },
  });
}

function isSeen({ region }: SlabLeg, turn: number, [first, last]: readonly [number, number]): boolean {
  const slack = (region[1] - region[0]) / 1000;
  return region[0] + turn < last - slack && region[1] + turn > first + slack;
}
