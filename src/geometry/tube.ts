import { FRAME_SIZE } from "./edge_frames.ts";

/** The curve stays more than the margin from the edge. */
export const CLEAR = 0;
/** The tube is too wide to tell. */
export const UNSURE = 1;
/** The curve comes within four margins of the edge. */
export const TOUCHING = 2;
/** What a tube tells about its curve and an edge. */
export type Verdict = typeof CLEAR | typeof UNSURE | typeof TOUCHING;

/**
 * A curve of which we know the two ends, and that it strays at most `slack` from the chord between them. This is the
 * one test behind the checks of poses and motions, and the one place where the margin m is applied.
 */
export class Tube {
  x0 = NaN;
  y0 = NaN;
  x1 = NaN;
  y1 = NaN;
  slack = NaN;
  readonly #berth: number;
  readonly #finestSlack: number;

  /** Makes a tube that is meant to be filled in again and again. */
  constructor(margin: number) {
    this.#berth = 2 * margin;
    this.#finestSlack = margin / 16;
  }

  /** Tests the chord against the edge's rectangle, grown by slack and berth, on the three axes that can part them. */
  against(frames: Float64Array, edge: number): Verdict {
    const at = FRAME_SIZE * edge, slack = this.slack, pad = slack + this.#berth;
    const x = frames[at]!, y = frames[at + 1]!, ux = frames[at + 2]!, uy = frames[at + 3]!;
    const x0 = this.x0 - x, y0 = this.y0 - y, x1 = this.x1 - x, y1 = this.y1 - y;

    const side0 = ux * y0 - uy * x0, side1 = ux * y1 - uy * x1;
    if (side0 > pad ? side1 > pad : side0 < -pad && side1 < -pad) return CLEAR;

    const along0 = ux * x0 + uy * y0, along1 = ux * x1 + uy * y1, half = frames[at + 4]!, end = half + pad;
    if (along0 > end ? along1 > end : along0 < -end && along1 < -end) return CLEAR;

    // All three are distances across the chord, times its length.
    const run = along1 - along0, rise = side1 - side0, spread = Math.abs(run) + Math.abs(rise);
    const beyondEnd = Math.abs(run * side0 - rise * along0) - Math.abs(rise) * half;
    if (beyondEnd > spread * pad) return CLEAR;

    // A curve that changes sides crosses the edge's line, and does so on the edge if the whole tube does.
    const crosses = side0 * side1 < 0 && -beyondEnd > spread * slack;
    return crosses || slack <= this.#finestSlack ? TOUCHING : UNSURE;
  }
}
