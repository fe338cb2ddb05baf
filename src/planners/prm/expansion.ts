import { poseBetween } from "../../geometry/pose.ts";
import type { Pose } from "../../geometry/types.ts";
import type { Random } from "../../support/random.ts";
import type { PoseSpace } from "../sampling/pose_space.ts";
import type { Connector } from "./connector.ts";

const BOUNCES = 5;

/**
 * The expansion step of Kavraki, Švestka, Latombe and Overmars (1996): a random walk from a milestone that was hard to
 * join, which bounces off what it meets. It adds at most `room` milestones to a roadmap that is not empty.
 */
export function expand(connector: Connector, space: PoseSpace, random: Random, room: number): void {
  const { roadmap } = connector;
  let last: number;
  do last = random.below(roadmap.poses.length); while (random.next() >= connector.difficulty(last));

  const walk: Pose[] = [];
  for (let bounce = 0; bounce < BOUNCES && walk.length < room; bounce++) {
    const reached = advance(space, walk.at(-1) ?? roadmap.poses.get(last), space.uniformPose());
    if (reached) walk.push(reached);
  }
  walk.forEach((pose, i) => {
    if (i + 1 < walk.length) {
      const next = connector.add(pose);
      roadmap.join(last, next);
      last = next;
    } else {
      const end = connector.addAndJoin(pose);
      if (!roadmap.areConnected(last, end)) roadmap.join(last, end);
    }
  });
}

/** The farthest pose that is reached, in eighths of the way to the target. */
function advance(space: PoseSpace, from: Pose, target: Pose): Pose | undefined {
  let reached: Pose | undefined;
  for (let eighths = 1; eighths <= 8; eighths++) {
    const pose = poseBetween(from, target, eighths / 8);
    if (!space.isMotionFree(from, pose)) break;
    reached = pose;
  }
  return reached;
}
