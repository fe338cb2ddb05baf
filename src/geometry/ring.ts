import { orientation } from "./orientation.ts";
import type { Point, Ring, Sign } from "./types.ts";

/** The same ring without repeated points, and without points that lie on the way from one neighbour to the other. */
export function cornersOf(ring: Ring): Point[] {
  const distinct = ring.filter(([x, y], i) => x !== ring.at(i - 1)![0] || y !== ring.at(i - 1)![1]);
  return distinct.filter((point, i) => !liesBetween(distinct.at(i - 1)!, point, distinct[(i + 1) % distinct.length]!));
}

function liesBetween(before: Point, point: Point, after: Point): boolean {
  const within = (axis: 0 | 1): boolean =>
    Math.min(before[axis], after[axis]) <= point[axis] && point[axis] <= Math.max(before[axis], after[axis]);
  return within(0) && within(1) && turnAt(before, point, after) === 0;
}

/** Exactly which way a line through three points turns at the middle one: 1 left, -1 right, 0 neither. */
export function turnAt(before: Point, corner: Point, after: Point): Sign {
  return orientation(before[0], before[1], corner[0], corner[1], after[0], after[1]);
}

/** The corners of a simple ring, in the order that has its inside on the left. */
export function counterclockwise(ring: Ring): Point[] {
  const corners = cornersOf(ring);
  // The lowest of the leftmost corners is convex, so the ring turns there the way that it runs.
  let extreme = 0;
  corners.forEach(([x, y], i) => {
    const [leastX, leastY] = corners[extreme]!;
    if (x < leastX || (x === leastX && y < leastY)) extreme = i;
  });
  const turn = turnAt(corners.at(extreme - 1)!, corners[extreme]!, corners[(extreme + 1) % corners.length]!);
  return turn < 0 ? corners.reverse() : corners;
}
