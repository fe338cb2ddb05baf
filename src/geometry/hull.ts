import { turnAt } from "./ring.ts";
import type { Point } from "./types.ts";

/** The corners of the convex hull, counterclockwise (Andrew's monotone chain). Points in one line give at most two. */
export function convexHull(points: readonly Point[]): Point[] {
  const sorted = points.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
  return [...chainOf(sorted), ...chainOf(sorted.reverse())];
}

/** The side of the hull that is on the right of the way through the points, without its last corner. */
function chainOf(points: readonly Point[]): Point[] {
  const chain: Point[] = [];
  for (const point of points) {
    while (chain.length > 1 && turnAt(chain.at(-2)!, chain.at(-1)!, point) <= 0) chain.pop();
    chain.push(point);
  }
  return chain.slice(0, -1);
}
