import type { Point } from "../../../geometry/types.ts";
import type { Boundary } from "./boundary.ts";

/** Whether a straight step crosses an edge, in doubles. */
export function crossesEdge({ x, y, next }: Boundary, edge: number, from: Point, to: Point): boolean {
  const dx = to[0] - from[0], dy = to[1] - from[1];
  const x0 = x[edge]! - from[0],
    y0 = y[edge]! - from[1],
    x1 = x[next[edge]!]! - from[0],
    y1 = y[next[edge]!]! - from[1];
  if (dx * y0 - dy * x0 > 0 === dx * y1 - dy * x1 > 0) return false;
  const ex = x1 - x0, ey = y1 - y0;
  return ex * y0 - ey * x0 > 0 !== ex * (y0 - dy) - ey * (x0 - dx) > 0;
}

/** An obstacle's edge that a straight step crosses, or -1 if there is none. In doubles. */
export function blockingEdge(boundary: Boundary, from: Point, to: Point): number {
  const { index } = boundary;
  const count = boundary.findEdgesNear(from, to);
  for (let i = 0; i < count; i++) {
    const edge = index.found[i]!;
    if (crossesEdge(boundary, edge, from, to) && !boundary.isOnFrame(edge)) return edge;
  }
  return -1;
}

/** The share of the vector (dx, dy) that can be gone from a point before leaving its cell, up to 1. In doubles. */
export function freeShare({ x, y, next, index }: Boundary, [px, py]: Point, dx: number, dy: number): number {
  const count = index.search(px + Math.min(0, dx), py + Math.min(0, dy), px + Math.max(0, dx), py + Math.max(0, dy));
  let least = 1;
  for (let i = 0; i < count; i++) {
    const edge = index.found[i]!,
      x0 = x[edge]! - px,
      y0 = y[edge]! - py,
      x1 = x[next[edge]!]! - px,
      y1 = y[next[edge]!]! - py;
    const startSide = dx * y0 - dy * x0, endSide = dx * y1 - dy * x1;
    // Only an edge that runs from the ray's left to its right has the cell on the near side.
    if (startSide < 0 || endSide > 0 || startSide === endSide) continue;
    const share = (x0 * y1 - y0 * x1) / (endSide - startSide);
    if (share > 0) least = Math.min(least, share);
  }
  return least;
}

/** The share of an edge at which it comes nearest to a point. */
export function nearestShare({ x, y, next }: Boundary, edge: number, px: number, py: number): number {
  const dx = x[next[edge]!]! - x[edge]!, dy = y[next[edge]!]! - y[edge]!;
  const share = ((px - x[edge]!) * dx + (py - y[edge]!) * dy) / (dx * dx + dy * dy);
  return share > 0 ? Math.min(share, 1) : 0;
}
