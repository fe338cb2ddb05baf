import type { Pose } from "../../../geometry/types.ts";
import type { Berth } from "./bends.ts";
import type { LayerCell } from "./layer_cell.ts";
import { blockingEdge } from "./rays.ts";
import { type RouteOptions, VisibilitySearch } from "./visibility_search.ts";

/** In a large cell, a first search looks from each corner at about this many edges around it. */
const NEAR_EDGES = 128;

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
  const search = (settings: RouteOptions, onlyTangents: boolean, range: number): Pose[] | undefined =>
    new VisibilitySearch(cell, to, settings, { onlyTangents, range }).from(from);
  // The whole graph has quadratically many edges. A route that need not be the shortest seldom needs the long ones.
  const edges = cell.edges().length, size = Math.max(cell.maxX - cell.minX, cell.maxY - cell.minY);
  for (let near = NEAR_EDGES; options.greed > 1 && 4 * near < edges; near *= 8) {
    const route = search(options, true, size * Math.sqrt(near / edges) / 2);
    if (route !== undefined) return route;
  }
  return search(options, true, Infinity) ?? search({ ...options, berth: narrow }, false, Infinity);
}
