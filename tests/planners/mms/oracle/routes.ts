// What the tests of routes through cells share.
//
// No passage of a plain case is anywhere near as narrow as the margin. So a cell without a route is no excuse there: it
// is two cells that were wrongly joined, or a fault of the router. Rounding such a scene to other units opens and shuts
// slivers all over it, but the wide passages stay, and the routes must still be found.
import * as fc from "fast-check";
import { faultOfPath } from "../../../../src/geometry/path_check.ts";
import { faultOfPolygon } from "../../../../src/scene/polygon_check.ts";
import assert from "../../../support/assert.ts";
import { mappedWorld } from "./shapes.ts";

/** `[unit, shift]`, the shift in widths of the room. */
export const otherUnits = fc.noBias(fc.constantFrom([0.1, 0], [1e-6, 0], [1.1, -0.3], [0.3, 50_000.1]));

/** `{world, point}`: a world in other units, and the map of positions into it. Nothing if a hole has slipped out. */
export function inUnits(plain, [unit, shift]) {
  const offset = shift * (plain.bounds.max[0] - plain.bounds.min[0]);
  const point = (point) => point.map((value) => unit * (value + offset));
  const world = mappedWorld(plain, point, (point) => point.map((value) => unit * value));
  return [{ outer: world.robot, holes: [] }, ...world.obstacles].some(faultOfPolygon) ? undefined : { world, point };
}

/** Pairs of items that are in the same cell, which together chain each cell's items. */
export function pairsInOneCell(items, cellOf) {
  const cells = Map.groupBy(items, cellOf);
  cells.delete(undefined);
  return [...cells.values()].flatMap((members) => members.slice(1).map((member, i) => [members[i], member]));
}

/** Asserts that there is a route, given without its first pose, and that it passes the check. */
export function assertRoute(world, start, goal, route) {
  const query = JSON.stringify({ start, goal });
  assert.ok(route !== undefined, `no route for ${query}`);
  assert.equal(faultOfPath(world, { start, goal }, [start, ...route])?.reason, undefined, query);
}
