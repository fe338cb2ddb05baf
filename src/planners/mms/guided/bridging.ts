import type { Point } from "../../../geometry/types.ts";
import type { Random } from "../../../support/random.ts";
import type { LayerCell } from "../layer/layer_cell.ts";
import type { Roadmap } from "../roadmap.ts";
import { closestApproach, inward } from "./approach.ts";
import type { LayerGap } from "./layer_gaps.ts";

/** A segment aims at most this share of its gap's sweep into each cell. Longer ones cost more and join no more. */
const DEPTH = 1 / 2;

/** It runs on for this share of the sweep at each end, so that the robot has room to give way as it turns. */
const OVERHANG = 1 / 16;

/** In a very narrow gap those lengths are taken from this share of the radius, or a segment would hug the obstacles. */
const LEAST_SWEEP = 1 / 1024;

/**
 * Tries to join two cells of a gap's layers with a short segment through both: first at a point that they share, and
 * then where they come closest. Gives their distance, seen along the axis of angles, which is infinite if it is more
 * than the gap's sweep. Two cells of one layer are only measured.
 */
export function bridge(roadmap: Roadmap, gap: LayerGap, pair: readonly [LayerCell, LayerCell], random: Random): number {
  const [small, large] = pair[0].area <= pair[1].area ? pair : [pair[1], pair[0]];
  if (small.layer === large.layer) return closestApproach(small, large, gap.sweep)?.distance ?? Infinity;
  const sweep = Math.max(gap.sweep, LEAST_SWEEP * roadmap.stage.workspace.radius);
  const lay = (a: Point, b: Point): void =>
    roadmap.addSegment({ ...through(a, b, OVERHANG * sweep, random), region: gap.region }, true);

  const point = small.randomPoint(random), isShared = large.layer.cellAt(point) === large;
  if (isShared) {
    lay(point, point);
    if (roadmap.areJoined(small, large)) return 0;
  }
  const approach = closestApproach(small, large, gap.sweep);
  if (approach !== undefined) {
    // Aiming off the middle keeps a symmetric scene's segments clear of its corners.
    const from = inward(small, approach.first, DEPTH * sweep, random.between(0.3, 0.7));
    lay(from, inward(large, approach.second, DEPTH * sweep, random.between(0.3, 0.7)));
  }
  return isShared ? 0 : approach?.distance ?? Infinity;
}

/** The segment through two points, drawn out at both ends. Through one point it takes a random direction. */
function through(a: Point, b: Point, overhang: number, random: Random): { from: Point; to: Point } {
  let dx = b[0] - a[0], dy = b[1] - a[1];
  while (!(dx * dx + dy * dy > 0)) {
    dx = random.between(-1, 1);
    dy = random.between(-1, 1);
  }
  const scale = overhang / Math.sqrt(dx * dx + dy * dy);
  return { from: [a[0] - scale * dx, a[1] - scale * dy], to: [b[0] + scale * dx, b[1] + scale * dy] };
}
