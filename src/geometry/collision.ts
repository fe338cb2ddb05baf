import { edgeFrames } from "./edge_frames.ts";
import { orientation } from "./orientation.ts";
import { isHalfTurn } from "./pose.ts";
import { OPEN, SOLID, SolidMap } from "./solid_map.ts";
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
  readonly #solids: SolidMap;
  readonly #sweep: Sweep;
  /** The robot's edges at the pose that is being checked. */
  readonly #edges: readonly Tube[];
  /** `minX, minY, maxX, maxY` for the position of a free pose. */
  readonly #range: Float64Array;

  constructor(workspace: Workspace) {
    this.#workspace = workspace;
    this.#wallFrames = edgeFrames(workspace.walls);
    this.#solids = new SolidMap(workspace, this.#wallFrames);
    this.#sweep = new Sweep(workspace, { robot: edgeFrames(workspace.robot), walls: this.#wallFrames });
    this.#edges = Array.from({ length: workspace.robot.count }, () => new Tube(workspace.margin));
    const { min, max } = workspace.bounds, overhang = workspace.confine === "body" ? workspace.radius : 0;
    this.#range = Float64Array.of(min[0] - overhang, min[1] - overhang, max[0] + overhang, max[1] + overhang);
  }

  /** Whether the robot is within the bounds at this pose, and touches nothing. */
  isFree(pose: Pose): boolean {
    if (!this.#isInRange(pose)) return false;
    this.#place(pose);
    const { x0: x, y0: y } = this.#edges[0]!, tile = this.#solids.tileAt(x, y);
    if (tile === SOLID || this.#meetsWall()) return false;
    // A robot that meets no wall is inside an obstacle if its first corner is.
    return tile === OPEN || !this.#solids.isSolid(x, y);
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
    const range = this.#range, x = pose[0], y = pose[1];
    return x >= range[0]! && y >= range[1]! && x <= range[2]! && y <= range[3]! && Number.isFinite(pose[2]);
  }

  #place(pose: Pose): void {
    const { robot } = this.#workspace, edges = this.#edges, cos = Math.cos(pose[2]), sin = Math.sin(pose[2]);
    for (let i = 0; i < edges.length; i++) {
      const leaving = edges[i]!, arriving = edges[robot.previous[i]!]!;
      leaving.x0 = arriving.x1 = pose[0] + (cos * robot.x[i]! - sin * robot.y[i]!);
      leaving.y0 = arriving.y1 = pose[1] + (sin * robot.x[i]! + cos * robot.y[i]!);
      leaving.slack = 0;
    }
  }

  #meetsWall(): boolean {
    const { index, walls } = this.#workspace, edges = this.#edges;
    for (let i = 0, count = this.#findWalls(); i < count; i++) {
      const wall = index.found[i]!;
      for (let edge = 0; edge < edges.length; edge++) {
        if (edges[edge]!.against(this.#wallFrames, wall) !== CLEAR) return true;
      }
      // A ring that no edge touches is inside the robot if its first corner is.
      if (walls.previous[wall]! > wall && this.#robotCovers(wall)) return true;
    }
    return false;
  }

  #findWalls(): number {
    const { index, margin } = this.#workspace, edges = this.#edges;
    let minX = Infinity, minY = Infinity, maxX = -Infinity, maxY = -Infinity;
    for (let i = 0; i < edges.length; i++) {
      const { x0: x, y0: y } = edges[i]!;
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
}
