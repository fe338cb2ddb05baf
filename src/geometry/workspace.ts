import { BoxTree } from "./box_tree.ts";
import { Outline } from "./outline.ts";
import { radiusOf } from "./pose.ts";
import { counterclockwise } from "./ring.ts";
import type { Bounds, Point, World } from "./types.ts";

/** 2^-46, written without `**` because `pow` is not the same on every machine. */
const RELATIVE_MARGIN = 1 / 0x400000000000;

/** A world prepared for geometry: outlines on flat arrays, and a spatial index of the obstacles' edges. */
export class Workspace {
  readonly bounds: Bounds;
  readonly confine: World["confine"];
  readonly robot: Outline;
  /** The rings of all obstacles. Under `confine: body` the last is the bounds, as a hole in an endless solid. */
  readonly walls: Outline;
  /** For each ring of `walls`, whether it is an obstacle without holes, so that all inside it is solid. */
  readonly solidRings: boolean[] = [];
  /** The boxes of the edges of `walls`. */
  readonly index: BoxTree;
  /** How many solids cover a point that is far away. Add the winding number of `walls` to get it for any point. */
  readonly depthAtInfinity: 0 | 1;
  /** How far the robot reaches from the origin of its frame. */
  readonly radius: number;
  /** The largest of the bounds' diagonal, their coordinates and the robot's radius. */
  readonly scale: number;
  /** Checks in radians pass nothing within this distance of an obstacle, and all that stays four times as clear. */
  readonly margin: number;

  constructor(world: World) {
    const { min, max } = world.bounds;
    const rings: Point[][] = world.obstacles.flatMap(({ outer, holes }) => [
      counterclockwise(outer),
      ...holes.map((hole) => counterclockwise(hole).reverse()),
    ]);
    for (const { holes } of world.obstacles) {
      for (let i = 0; i <= holes.length; i++) this.solidRings.push(holes.length === 0);
    }
    if (world.confine === "body") {
      rings.push([min, [min[0], max[1]], max, [max[0], min[1]]]);
      this.solidRings.push(false);
    }

    this.bounds = world.bounds;
    this.confine = world.confine;
    this.robot = new Outline([counterclockwise(world.robot)]);
    this.walls = new Outline(rings);
    this.index = new BoxTree(edgeBoxes(this.walls));
    this.depthAtInfinity = world.confine === "body" ? 1 : 0;
    this.radius = radiusOf(world.robot);
    const width = max[0] - min[0], height = max[1] - min[1];
    this.scale = Math.max(Math.sqrt(width * width + height * height), ...[...min, ...max].map(Math.abs), this.radius);
    this.margin = RELATIVE_MARGIN * this.scale;
  }
}

function edgeBoxes({ count, x, y, next }: Outline): Float64Array {
  const boxes = new Float64Array(4 * count);
  for (let from = 0; from < count; from++) {
    const to = next[from]!;
    boxes[4 * from] = Math.min(x[from]!, x[to]!);
    boxes[4 * from + 1] = Math.min(y[from]!, y[to]!);
    boxes[4 * from + 2] = Math.max(x[from]!, x[to]!);
    boxes[4 * from + 3] = Math.max(y[from]!, y[to]!);
  }
  return boxes;
}
