import { poseBetween } from "../../geometry/pose.ts";
import type { Pose } from "../../geometry/types.ts";
import type { PoseSpace } from "../sampling/pose_space.ts";

/** One attempt to draw a free pose. The spreads are standard deviations, of a coordinate and of the angle. */
type Sampler = (space: PoseSpace, spread: number, angleSpread: number) => Pose | undefined;

/** The ways of drawing milestones, by name. */
export const SAMPLERS = {
  uniform(space) {
    const pose = space.uniformPose();
    return space.isFree(pose) ? pose : undefined;
  },

  /** Near obstacles (Boor, Overmars and van der Stappen, 1999): the free one of two close poses, if the other is not. */
  gaussian(space, spread, angleSpread) {
    const first = space.uniformPose(), second = space.poseNear(first, spread, angleSpread);
    const isFirstFree = space.isFree(first);
    if (isFirstFree === space.isFree(second)) return undefined;
    return isFirstFree ? first : second;
  },

  /** In passages (Hsu, Jiang, Reif and Sun, 2003): the free middle of two close poses that collide. */
  bridge(space, spread, angleSpread) {
    const first = space.uniformPose();
    if (space.isFree(first)) return undefined;
    const second = space.poseNear(first, spread, angleSpread);
    if (space.isFree(second)) return undefined;
    const middle = poseBetween(first, second, 0.5);
    return space.isFree(middle) ? middle : undefined;
  },
} satisfies Record<string, Sampler>;

/**
 * After this many failures in a row, one attempt is uniform. Without that, the bridge test finds nothing round a convex
 * obstacle, and neither it nor the Gaussian finds anything in an empty scene.
 */
const PATIENCE = 1000;

/** A free pose, or `undefined` if the budget is spent first. */
export function drawFreePose(
  space: PoseSpace,
  sampler: Sampler,
  spread: number,
  angleSpread: number,
): Pose | undefined {
  for (let attempt = 1; !space.isSpent(); attempt++) {
    const pose = attempt % PATIENCE === 0 ? SAMPLERS.uniform(space) : sampler(space, spread, angleSpread);
    if (pose) return pose;
  }
}
