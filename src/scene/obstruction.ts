import { CollisionChecker } from "../geometry/collision.ts";
import type { Polygon, Pose, World } from "../geometry/types.ts";
import { Workspace } from "../geometry/workspace.ts";

/** What is in the way at a pose that is not free: the bounds, or else the first obstacle that the robot meets. */
export function obstructionAt(world: World, pose: Pose): "bounds" | number {
  const isFreeOf = (obstacles: readonly Polygon[]): boolean =>
    new CollisionChecker(new Workspace({ ...world, obstacles })).isFree(pose);
  if (!isFreeOf([])) return "bounds";
  let from = 0, to = world.obstacles.length;
  while (to - from > 1) {
    const middle = (from + to) >> 1;
    if (isFreeOf(world.obstacles.slice(from, middle))) from = middle;
    else to = middle;
  }
  return from;
}
