import FlatQueue from "flatqueue";
import type { CollisionChecker } from "../../../geometry/collision.ts";
import type { Point, Pose } from "../../../geometry/types.ts";
import { bendsAround, type Berth } from "./bends.ts";
import type { LayerCell } from "./layer_cell.ts";
import { blockingEdge, crossesEdge } from "./rays.ts";

/** Stands for the start or the goal, where a vertex is expected. */
const NO_VERTEX = -1;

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
  /** At 1 the route is the shortest. Otherwise it is found sooner, and is at most this many times as long. */
  readonly greed: number;
}

/** A checked path between two poses of a cell, by its visibility graph, without the first pose. */
export function routeInLayer(cell: LayerCell, from: Pose, to: Pose, options: RouteOptions): Pose[] | undefined {
  const route = shortestRoute(cell, from, to, options);
  if (route !== undefined) return route;
  // Along the bounds of the reference point a contact can block the way and yet make no corner to bend round.
  const { checker, berth } = options, start = offRim(cell, from, berth), goal = offRim(cell, to, berth);
  if (start === from && goal === to) return undefined;
  if (!checker.isMotionFree(from, start) || !checker.isMotionFree(to, goal)) return undefined;
  const middle = shortestRoute(cell, start, goal, options);
  return middle && [...start === from ? [] : [start], ...middle, ...goal === to ? [] : [to]];
}

/** The same pose, unless it is at the rim of its cell's box. Then it is moved in a little. */
function offRim({ minX, minY, maxX, maxY }: LayerCell, pose: Pose, { widest }: Berth): Pose {
  const room = Math.min(widest, maxX - minX, maxY - minY) / 64;
  const x = Math.min(maxX - room, Math.max(minX + room, pose[0]));
  const y = Math.min(maxY - room, Math.max(minY + room, pose[1]));
  return x === pose[0] && y === pose[1] ? pose : [x, y, pose[2]];
}

function shortestRoute(cell: LayerCell, from: Pose, to: Pose, options: RouteOptions): Pose[] | undefined {
  const { checker, berth } = options;
  if (blockingEdge(cell.layer.boundary, [from[0], from[1]], [to[0], to[1]]) < 0 && checker.isMotionFree(from, to)) {
    return [to];
  }
  const narrow = { ...berth, widest: berth.widest / 64 };
  return new VisibilitySearch(cell, to, options, true).from(from) ??
    new VisibilitySearch(cell, to, { ...options, berth: narrow }, false).from(from);
}

/** A* that looks whether an edge of the graph is free only when it is about to take it. */
class VisibilitySearch {
  readonly #corners: Corner[];
  readonly #waypoints: Waypoint[] = [];
  /** Each entry is a waypoint's number times the number of corners, plus a corner's. */
  readonly #queue = new FlatQueue<number>();

  /** @param onlyTangents A shortest path leaves and reaches each corner along a tangent, and few lines are. */
  constructor(
    readonly cell: LayerCell,
    readonly goal: Pose,
    readonly options: RouteOptions,
    readonly onlyTangents: boolean,
  ) {
    const { boundary } = cell.layer;
    this.#corners = [endCorner(goal)];
    for (const vertex of cell.edges()) {
      if (!boundary.isReflex(vertex)) continue;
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
        this.#expand(waypoint);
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

  #expand(waypoint: Waypoint): void {
    const corners = this.#corners, { goal, options: { greed } } = this, { corner: here, length } = waypoint;
    const first = corners.length * (this.#waypoints.push(waypoint) - 1);
    for (let i = 0; i < corners.length; i++) {
      const there = corners[i]!, dx = there.x - here.x, dy = there.y - here.y;
      if (there.settled === (there.bends?.length === 2 ? 3 : 1)) continue;
      if (this.onlyTangents && !(this.#isTangent(here, dx, dy) && this.#isTangent(there, dx, dy))) continue;
      this.#queue.push(first + i, length + distance(dx, dy) + greed * distance(goal[0] - there.x, goal[1] - there.y));
    }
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
