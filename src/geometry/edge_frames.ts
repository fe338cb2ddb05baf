import type { Outline } from "./outline.ts";

/** How many numbers describe one edge: its middle (x, y), its unit direction (x, y) and half its length. */
export const FRAME_SIZE = 5;

/** A frame of reference on each edge of an outline, in which distances from the edge are plain coordinates. */
export function edgeFrames({ count, x, y, next }: Outline): Float64Array {
  const frames = new Float64Array(FRAME_SIZE * count);
  for (let from = 0; from < count; from++) {
    const to = next[from]!, dx = x[to]! - x[from]!, dy = y[to]! - y[from]!, length = Math.hypot(dx, dy);
    frames.set([x[from]! + dx / 2, y[from]! + dy / 2, dx / length, dy / length, length / 2], FRAME_SIZE * from);
  }
  return frames;
}
