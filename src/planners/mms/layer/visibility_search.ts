import FlatQueue from "flatqueue";
import type { CollisionChecker } from "../../../geometry/collision.ts";
import type { Point, Pose } from "../../../geometry/types.ts";
import { bendsAround, type Berth } from "./bends.ts";
import type { LayerCell } from "./layer_cell.ts";
import { blockingEdge, crossesEdge } from "./rays.ts";

/** Stands for the start or the goal, where a vertex is expected. */
const NO_VERTEX = -1;

/** The goal's place among the corners. */
const GOAL = 0;

/** A line that cuts into a corner by less than this angle still counts as tangent, since bends are off their corners. */
const TANGENT_SLACK = 1 / 1024;

/** A corner of the visibility graph. */
interface Corner {
  readonly vertex: number;
  readonly x: number;
  readonly y: number;
  /** Found when the search first needs them. */
  bends: Point[] | undefined;
  /** Which of them the search has reached, as bits. */
  settled: number;
}

/** A bend that the search has reached by the shortest way. */
interface Waypoint {
  readonly corner: Corner;
  readonly point: Point;
  readonly pose: Pose;
  readonly length: number;
  readonly previous: Waypoint | undefined;
  /** The edge that last blocked the view from here. The next view is often blocked by it too. */
  blocker: number;
}

/** What a route needs to know beside its cell. */
export interface RouteOptions {
  readonly checker: CollisionChecker;
  readonly berth: Berth;
  /** At 1 the route is the shortest. Above that the search makes for the goal, and ends much sooner. */
  readonly greed: number;
  /** Records work, and says whether to give up. */
  spend(work: number): boolean;
}

/** Which edges of the visibility graph a search leaves out. */
export interface Pruning {
  /** A shortest path leaves and reaches each corner along a tangent, and few lines are. */
  readonly onlyTangents: boolean;
  /** No edge goes farther along an axis, unless to the goal. */
  readonly range: number;
}

/** A* that looks whether an edge of the graph is free only when it is about to take it. */
export class VisibilitySearch {
  readonly #corners: Corner[];
  readonly #cornerOfVertex = new Map<number, number>();
  readonly #waypoints: Waypoint[] = [];
  /** Each entry is a waypoint's number times the number of corners, plus a corner's. */
  readonly #queue = new FlatQueue<number>();

  constructor(
    readonly cell: LayerCell,
    readonly goal: Pose,
    readonly options: RouteOptions,
    readonly pruning: Pruning,
  ) {
    const { boundary } = cell.layer;
    this.#corners = [endCorner(goal)];
    for (const vertex of cell.edges()) {
      if (!boundary.isReflex(vertex)) continue;
      if (pruning.range < Infinity) this.#cornerOfVertex.set(vertex, this.#corners.length);
      this.#corners.push({ vertex, x: boundary.x[vertex]!, y: boundary.y[vertex]!, bends: undefined, settled: 0 });
    }
  }

  from(start: Pose): Pose[] | undefined {
    const corners = this.#corners, { boundary, angle } = this.cell.layer, { berth } = this.options;
    const corner = endCorner(start);
    this.#expand({ corner, point: corner.bends![0]!, pose: start, length: 0, previous: undefined, blocker: -1 });
    for (let entry = this.#queue.pop(); entry !== undefined; entry = this.#queue.pop()) {
      const previous = this.#waypoints[Math.floor(entry / corners.length)]!, corner = corners[entry % corners.length]!;
      const bends = corner.bends ??= bendsAround(boundary, corner.vertex, berth);
      for (let i = 0; i < bends.length; i++) {
        const point = bends[i]!;
        if (corner.settled & (1 << i) || !this.#sees(previous, point)) continue;
        const pose: Pose = corner.vertex === NO_VERTEX ? this.goal : [point[0], point[1], angle];
        if (!this.options.checker.isMotionFree(previous.pose, pose)) continue;
        const length = previous.length + distance(previous.point[0] - point[0], previous.point[1] - point[1]);
        const waypoint = { corner, point, pose, length, previous, blocker: -1 };
        if (corner.vertex === NO_VERTEX) return posesTo(waypoint);
        corner.settled |= 1 << i;
        if (this.options.spend(this.#expand(waypoint))) return undefined;
      }
    }
    return undefined;
  }

  #sees(waypoint: Waypoint, point: Point): boolean {
    const { boundary } = this.cell.layer;
    if (waypoint.blocker >= 0 && crossesEdge(boundary, waypoint.blocker, waypoint.point, point)) return false;
    const blocker = blockingEdge(boundary, waypoint.point, point);
    if (blocker >= 0) waypoint.blocker = blocker;
    return blocker < 0;
  }

  /** Queues the edges from a waypoint, and gives the work that this took. */
  #expand(waypoint: Waypoint): number {
    const from = this.#waypoints.push(waypoint) - 1, { range } = this.pruning, [x, y] = waypoint.point;
    const { index } = this.cell.layer.boundary;
    const count = range === Infinity ? this.#corners.length : index.search(x - range, y - range, x + range, y + range);
    this.#offer(from, GOAL);
    for (let i = 0; i < count; i++) {
      const to = range === Infinity ? i : this.#cornerOfVertex.get(index.found[i]!) ?? GOAL;
      if (to !== GOAL) this.#offer(from, to);
    }
    return 2 + (count >> 4);
  }

  #offer(from: number, to: number): void {
    const { corner: here, length } = this.#waypoints[from]!, there = this.#corners[to]!, { goal } = this;
    const dx = there.x - here.x, dy = there.y - here.y;
    if (there.settled === (there.bends?.length === 2 ? 3 : 1)) return;
    if (this.pruning.onlyTangents && !(this.#isTangent(here, dx, dy) && this.#isTangent(there, dx, dy))) return;
    const rest = this.options.greed * distance(goal[0] - there.x, goal[1] - there.y);
    this.#queue.push(from * this.#corners.length + to, length + distance(dx, dy) + rest);
  }

  #isTangent({ vertex, x: px, y: py }: Corner, dx: number, dy: number): boolean {
    if (vertex === NO_VERTEX) return true;
    const { x, y, next, previous } = this.cell.layer.boundary, before = previous[vertex]!, after = next[vertex]!;
    const x0 = x[before]! - px, y0 = y[before]! - py, x1 = x[after]! - px, y1 = y[after]! - py;
    const beforeSide = dx * y0 - dy * x0, afterSide = dx * y1 - dy * x1;
    if (beforeSide * afterSide >= 0) return true;
    const slack = TANGENT_SLACK * (Math.abs(dx) + Math.abs(dy));
    return Math.abs(beforeSide) < slack * (Math.abs(x0) + Math.abs(y0)) ||
      Math.abs(afterSide) < slack * (Math.abs(x1) + Math.abs(y1));
  }
}

function endCorner([x, y]: Pose): Corner {
  return { vertex: NO_VERTEX, x, y, bends: [[x, y]], settled: 0 };
}

function distance(dx: number, dy: number): number {
  return Math.sqrt(dx * dx + dy * dy);
}

function posesTo(last: Waypoint): Pose[] {
  const poses: Pose[] = [];
  for (let waypoint = last; waypoint.previous !== undefined; waypoint = waypoint.previous) poses.push(waypoint.pose);
  return poses.reverse();
}
