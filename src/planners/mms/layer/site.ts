import { ROUNDING, UNDERFLOW } from "../../../geometry/exact/filter.ts";
import type { Point } from "../../../geometry/types.ts";

/** Stands for no corner, or no line. */
export const NONE = -1;

/** The point at the share `alpha` of the way from `from` to `to`. */
export interface PointOnSegment {
  readonly from: Point;
  readonly to: Point;
  readonly alpha: number;
}

/**
 * A position in a layer. It is defined by inputs alone: as a corner, as the crossing of two lines, or as a point on a
 * segment. Its coordinates are rounded, each by at most `error`, and only ever serve a filter.
 */
export class Site {
  constructor(
    readonly x: number,
    readonly y: number,
    readonly error: number,
    readonly corner: number,
    readonly firstLine: number,
    readonly secondLine: number,
    readonly onSegment?: PointOnSegment,
  ) {}

  /** The site of a point that is given in doubles. */
  static at(point: Point): Site {
    return new Site(point[0], point[1], 0, NONE, NONE, NONE, { from: point, to: point, alpha: 0 });
  }

  /** For 0 ≤ α ≤ 1, the three roundings of a + α(b − a) add up to at most 3u(|a| + |b|). */
  static on(from: Point, to: Point, alpha: number): Site {
    const x = from[0] + alpha * (to[0] - from[0]), y = from[1] + alpha * (to[1] - from[1]);
    const size = Math.max(Math.abs(from[0]), Math.abs(from[1]), Math.abs(to[0]), Math.abs(to[1]));
    return new Site(x, y, ROUNDING / 8 * size + UNDERFLOW, NONE, NONE, NONE, { from, to, alpha });
  }
}
