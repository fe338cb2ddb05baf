import type { Outline } from "./outline.ts";

/** How many numbers describe one edge: its middle (x, y), its unit direction (x, y) and half its length. */
export const FRAME_SIZE = 5;

/** A frame of reference on each edge of an outline, in which distances from the edge are plain coordinates. */
export function edgeFrames({ count, x, y, next }: Outline): Float64Array {
  const frames = new Float64Array(FRAME_SIZE * count);
  for (let from = 0; from < count; from++) {
    const to = next[from]!, dx = x[to]! - x[from]!, dy = y[to]! - y[from]!, at = FRAME_SIZE * from;
    // Scaled first, so that the squares of a minute edge don't underflow.
    const longer = Math.max(Math.abs(dx), Math.abs(dy)), ux = dx / longer, uy = dy / longer;
    const norm = Math.sqrt(ux * ux + uy * uy);
    frames[at] = x[from]! + dx / 2;
    frames[at + 1] = y[from]! + dy / 2;
    frames[at + 2] = ux / norm;
    frames[at + 3] = uy / norm;
    frames[at + 4] = longer * norm / 2;
  }
  return frames;
}
