import { edgeFrames } from "./edge_frames.ts";
import { orientation } from "./orientation.ts";
import { isHalfTurn } from "./pose.ts";
import { Sweep } from "./sweep.ts";
import { CLEAR, Tube } from "./tube.ts";
import type { Pose } from "./types.ts";
import type { Workspace } from "./workspace.ts";

/**
 * Checks poses and motions in radians. It passes nothing that comes within the workspace's margin of an obstacle, and
 * all that stays four times as clear.
 */
export class CollisionChecker {
  readonly #workspace: Workspace;
  readonly #wallFrames: Float64Array;
  readonly #sweep: Sweep;
  /** The robot's edges at the pose that is being checked. */
  readonly #edges: readonly Tube[];
  /** How far outside the bounds the position of a free pose can be. */
  readonly #overhang: number;

  constructor(workspace: Workspace) {
    this.#workspace = workspace;
    this.#wallFrames = edgeFrames(workspace.walls);
    this.#sweep = new Sweep(workspace, { robot: edgeFrames(workspace.robot), walls: this.#wallFrames });
    this.#edges = Array.from({ length: workspace.robot.count }, () => new Tube(workspace.margin));
    this.#overhang = workspace.confine === "body" ? workspace.radius : 0;
  }

  /** Whether the robot is within the bounds at this pose, and touches nothing. */
  isFree(pose: Pose): boolean {
    if (!this.#isInRange(pose)) return false;
    const { index, walls } = this.#workspace, edges = this.#edges, count = this.#placeAndFindWalls(pose);
    for (let i = 0; i < count; i++) {
      const wall = index.found[i]!;
      for (let edge = 0; edge < edges.length; edge++) {
        if (edges[edge]!.against(this.#wallFrames, wall) !== CLEAR) return false;
      }
      // A ring that no edge touches is inside the robot if its first corner is.
      if (walls.previous[wall]! > wall && this.#robotCovers(wall)) return false;
    }
    return !this.#isRobotBuried();
  }

  /**
   * Whether the whole step is free, given that `from` is. A half turn is not. Between two free poses the answer is the
   * same both ways, to the last bit, so a planner may travel an edge against the direction in which it checked it.
   */
  isMotionFree(from: Pose, to: Pose): boolean {
    if (!this.#isInRange(to) || isHalfTurn(from[2], to[2])) return false;
    const isAscending = (to[0] - from[0] || to[1] - from[1] || to[2] - from[2]) > 0;
    return isAscending ? this.#sweep.isClear(from, to) : this.#sweep.isClear(to, from);
  }

  /** All that the bounds ask under `confine: reference`. It also keeps huge numbers and NaN out of the geometry. */
  #isInRange(pose: Pose): boolean {
    const { min, max } = this.#workspace.bounds, overhang = this.#overhang;
    return pose[0] >= min[0] - overhang && pose[0] <= max[0] + overhang &&
      pose[1] >= min[1] - overhang && pose[1] <= max[1] + overhang && Number.isFinite(pose[2]);
  }

  #placeAndFindWalls(pose: Pose): number {
    const { robot, index, margin } = this.#workspace, edges = this.#edges;
    const cos = Math.cos(pose[2]), sin = Math.sin(pose[2]);
    let minX = Infinity, minY = Infinity, maxX = -Infinity, maxY = -Infinity;
    for (let i = 0; i < edges.length; i++) {
      const leaving = edges[i]!, arriving = edges[robot.previous[i]!]!;
      const x = leaving.x0 = arriving.x1 = pose[0] + (cos * robot.x[i]! - sin * robot.y[i]!);
      const y = leaving.y0 = arriving.y1 = pose[1] + (sin * robot.x[i]! + cos * robot.y[i]!);
      leaving.slack = 0;
      minX = Math.min(minX, x);
      minY = Math.min(minY, y);
      maxX = Math.max(maxX, x);
      maxY = Math.max(maxY, y);
    }
    return index.search(minX - 2 * margin, minY - 2 * margin, maxX + 2 * margin, maxY + 2 * margin);
  }

  #robotCovers(wallCorner: number): boolean {
    const { walls } = this.#workspace, x = walls.x[wallCorner]!, y = walls.y[wallCorner]!;
    let winding = 0;
    for (const { x0, y0, x1, y1 } of this.#edges) {
      if (y0 > y !== y1 > y && orientation(x0, y0, x1, y1, x, y) > 0 === y1 > y) winding += y1 > y ? 1 : -1;
    }
    return winding !== 0;
  }

  #isRobotBuried(): boolean {
    const { walls, index, depthAtInfinity } = this.#workspace, { x0: x, y0: y } = this.#edges[0]!;
    let depth: number = depthAtInfinity;
    for (let i = 0, count = index.search(x, y, Infinity, y); i < count; i++) {
      const from = index.found[i]!, to = walls.next[from]!, y0 = walls.y[from]!, y1 = walls.y[to]!;
      if (y0 > y !== y1 > y && orientation(walls.x[from]!, y0, walls.x[to]!, y1, x, y) > 0 === y1 > y) {
        depth += y1 > y ? 1 : -1;
      }
    }
    return depth > 0;
  }
}
