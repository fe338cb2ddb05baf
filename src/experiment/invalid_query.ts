import { CollisionChecker } from "../geometry/collision.ts";
import { Workspace } from "../geometry/workspace.ts";
import type { Scene } from "../scene/scene.ts";

/** For each of a scene's queries, why it can't be asked, or undefined if it can. A scaled robot may not fit. */
export function faultsOfQueries(scene: Scene): (string | undefined)[] {
  const checker = new CollisionChecker(new Workspace(scene));
  return scene.queries.map(({ start, goal }) => {
    if (!checker.isFree(start)) return "the robot collides at the start";
    return checker.isFree(goal) ? undefined : "the robot collides at the goal";
  });
}
