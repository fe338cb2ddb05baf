import type { Point } from "../../../geometry/types.ts";

/**
 * The part of a slab that lies in one chart: the rectangle of poses whose position is at the share 0 ≤ α ≤ 1 of a
 * segment, and whose rotation has this quarter and a τ in a closed range.
 */
export interface Patch {
  readonly from: Point;
  readonly to: Point;
  readonly quarter: number;
  /** 0 ≤ `firstTau` < `lastTau` ≤ 1. */
  readonly firstTau: number;
  readonly lastTau: number;
}
