import { turnBetween } from "../../../geometry/rotation.ts";
import type { Point } from "../../../geometry/types.ts";
import type { Random } from "../../../support/random.ts";
import type { Layer } from "../layer/layer.ts";
import type { LayerCell } from "../layer/layer_cell.ts";
import type { Roadmap } from "../roadmap.ts";
import type { RegionOfInterest } from "../slab/slab.ts";
import { closestApproach, inward } from "./approach.ts";

const T = (n: string, d: number): number => Number(Deno.env.get(n) ?? d);
const TRIES = T("TRIES", 2), EXT = T("EXT", 0.5), DEPTH = T("DEPTH", 2), PTS = T("PTS", 2);

/** The angles between two neighbouring layers. */
export class LayerGap {
  readonly region: RegionOfInterest;
  /** In radians. */
  readonly width: number;
  /** No point of the robot moves farther than this across the gap, and so no wall of a cell does. */
  readonly sweep: number;
  /** The pairs of its cells that a segment has been laid between. */
  readonly tried = new Map<LayerCell, LayerCell[]>();
  spent = 0;

  constructor(readonly first: Layer, readonly last: Layer, radius: number) {
    this.region = { first: first.rotation, last: last.rotation };
    this.width = turnBetween(first.rotation, last.rotation);
    this.sweep = radius * Math.min(this.width, 2);
  }
}

/**
 * Tries to join two cells of a gap's layers with short segments through both. Gives their distance, seen along the axis
 * of angles, or `undefined` if they are too far apart to have anything to do with each other.
 */
export function bridge(
  roadmap: Roadmap,
  gap: LayerGap,
  pair: readonly [LayerCell, LayerCell],
  random: Random,
): number | undefined {
  const [small, large] = pair[0].area <= pair[1].area ? pair : [pair[1], pair[0]];
  const lay = (a: Point, b: Point): boolean => {
    roadmap.addSegment({ ...through(a, b, gap.sweep, random), region: gap.region }, true);
    return roadmap.graph.areJoined(roadmap.routed(small), roadmap.routed(large));
  };
  let overlaps = false;
  if (small.layer !== large.layer && small.boxDistance(large) === 0) {
    for (let i = 0; i < PTS; i++) {
      const point = small.randomPoint(random);
      if (large.layer.cellAt(point) !== large) continue;
      if (lay(point, point)) return 0;
      overlaps = true;
    }
  }
  const approach = closestApproach(small, large, gap.sweep);
  if (approach === undefined) return overlaps ? 0 : undefined;
  if (small.layer === large.layer) return approach.distance;
  for (let i = 0; i < TRIES; i++) {
    const depth = DEPTH * gap.sweep, portion = (): number => i === 0 ? 0.5 : random.between(0.1, 0.9);
    if (lay(inward(small, approach.first, depth, portion()), inward(large, approach.second, depth, portion()))) break;
  }
  return approach.distance;
}

/** The segment through two points, drawn out at both ends so that the robot has room to give way as it turns. */
function through(a: Point, b: Point, sweep: number, random: Random): { from: Point; to: Point } {
  let dx = b[0] - a[0], dy = b[1] - a[1];
  while (dx === 0 && dy === 0) [dx, dy] = [random.between(-1, 1), random.between(-1, 1)];
  const scale = EXT * sweep / Math.sqrt(dx * dx + dy * dy);
  return { from: [a[0] - scale * dx, a[1] - scale * dy], to: [b[0] + scale * dx, b[1] + scale * dy] };
}
