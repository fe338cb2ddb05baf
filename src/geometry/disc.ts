import type { Outline } from "./outline.ts";

/** A disc in the robot's frame. */
export interface Disc {
  readonly x: number;
  readonly y: number;
  readonly radius: number;
}

/** A disc that holds an outline. Its centre is that of the outline's box, which always lies in the convex hull. */
export function discAround(outline: Outline): Disc {
  const x = middleOf(outline.x), y = middleOf(outline.y);
  let radius = 0;
  for (let i = 0; i < outline.count; i++) radius = Math.max(radius, Math.hypot(outline.x[i]! - x, outline.y[i]! - y));
  return { x, y, radius };
}

function middleOf(values: Float64Array): number {
  return (values.reduce((a, b) => Math.min(a, b)) + values.reduce((a, b) => Math.max(a, b))) / 2;
}
