import type { Point } from "../../../geometry/types.ts";
import type { Layer } from "./layer.ts";
import type { LayerCell } from "./layer_cell.ts";

/** A stretch of a segment that lies in a cell. */
export interface Passage {
  readonly cell: LayerCell;
  /** About its middle. The point at this share of the segment is exactly in the cell. */
  readonly alpha: number;
}

/**
 * The stretches of a segment that are free in a layer. Where it crosses the boundary is found in doubles, but that only
 * proposes points, and each is then located exactly. So no passage is false, and one is missed only if it is within
 * rounding of the boundary, where no path could use it.
 */
export function passagesAlong(layer: Layer, from: Point, to: Point): Passage[] {
  const { x, y, next, index } = layer.boundary, dx = to[0] - from[0], dy = to[1] - from[1];
  const cuts: { alpha: number; enters: boolean }[] = [];
  const count = layer.boundary.findEdgesNear(from, to);
  for (let i = 0; i < count; i++) {
    const edge = index.found[i]!, x0 = x[edge]! - from[0], y0 = y[edge]! - from[1];
    const x1 = x[next[edge]!]! - from[0], y1 = y[next[edge]!]! - from[1];
    const startSide = dx * y0 - dy * x0, endSide = dx * y1 - dy * x1;
    if (Math.sign(startSide) === Math.sign(endSide)) continue;
    const share = startSide / (startSide - endSide);
    const alpha = ((x0 + share * (x1 - x0)) * dx + (y0 + share * (y1 - y0)) * dy) / (dx * dx + dy * dy);
    if (alpha > 0 && alpha < 1) cuts.push({ alpha, enters: endSide > startSide });
  }
  if (cuts.length > 1) cuts.sort((a, b) => a.alpha - b.alpha);

  const passages: Passage[] = [];
  for (let i = 0; i <= cuts.length; i++) {
    const before = i > 0 ? cuts[i - 1] : undefined, after = i < cuts.length ? cuts[i] : undefined;
    if (cuts.length > 0 && before?.enters !== true && after?.enters !== false) continue;
    const alpha = ((before?.alpha ?? 0) + (after?.alpha ?? 1)) / 2, cell = layer.cellOn(from, to, alpha);
    if (cell !== undefined) passages.push({ cell, alpha });
  }
  return passages;
}
