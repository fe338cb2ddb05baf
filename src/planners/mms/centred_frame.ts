import { CollisionChecker } from "../../geometry/collision.ts";
import { placed, poseBetween } from "../../geometry/pose.ts";
import type { Point, Pose, World } from "../../geometry/types.ts";
import { Workspace } from "../../geometry/workspace.ts";

/** A step is halved at most this deep. Each halving takes three quarters off its bulge. */
const DEEPEST_HALVING = 14;

/**
 * The robot's frame, moved next to the robot if its origin is not. About a distant origin a small turn sweeps the robot
 * far, and neighbouring layers would have nothing in common. Only `confine: body` leaves a planner free to do this.
 */
export class CentredFrame {
  /** The world with the robot in this frame. */
  readonly world: World;
  /** Its origin, in the scene's frame. */
  readonly centre: Point;
  /** Checks motions in the scene's frame, if that is another. */
  readonly #sceneChecker: CollisionChecker | undefined;
  /** Poses that came from the scene's frame, so that they go back unrounded. */
  readonly #originals = new WeakMap<Pose, Pose>();

  constructor(readonly scene: World) {
    const shiftAlong = (axis: 0 | 1): number => exactShift(scene.robot.map((point) => point[axis]));
    const [x, y] = this.centre = scene.confine === "body" ? [shiftAlong(0), shiftAlong(1)] : [0, 0];
    const isMoved = x !== 0 || y !== 0;
    this.world = isMoved ? { ...scene, robot: scene.robot.map((point) => [point[0] - x, point[1] - y]) } : scene;
    this.#sceneChecker = isMoved ? new CollisionChecker(new Workspace(scene)) : undefined;
  }

  fromScene(pose: Pose): Pose {
    if (this.#sceneChecker === undefined) return pose;
    const moved: Pose = [...placed([this.centre], pose)[0]!, pose[2]];
    this.#originals.set(moved, pose);
    return moved;
  }

  toScene(pose: Pose): Pose {
    if (this.#sceneChecker === undefined) return pose;
    return this.#originals.get(pose) ?? [...placed([[-this.centre[0], -this.centre[1]]], pose)[0]!, pose[2]];
  }

  /** The poses after `from`, in the scene's frame. A straight step is curved there, so it is refined and checked again. */
  routeInScene(from: Pose, poses: Pose[] | undefined): Pose[] | undefined {
    const checker = this.#sceneChecker, refined: Pose[] = [];
    if (checker === undefined || poses === undefined) return poses;
    const step = (a: Pose, b: Pose, depth: number): boolean => {
      if (checker.isMotionFree(this.toScene(a), this.toScene(b))) return refined.push(this.toScene(b)) > 0;
      const middle = poseBetween(a, b, 0.5);
      return depth < DEEPEST_HALVING && step(a, middle, depth + 1) && step(middle, b, depth + 1);
    };
    return poses.every((pose, i) => step(poses[i - 1] ?? from, pose, 0)) ? refined : undefined;
  }
}

/** A number among or near these coordinates that can be taken from each without rounding, or 0 if they span 0. */
function exactShift(coordinates: readonly number[]): number {
  const low = coordinates.reduce((a, b) => Math.min(a, b)), high = coordinates.reduce((a, b) => Math.max(a, b));
  if (high < 0) return -exactShift(coordinates.map((value) => -value));
  if (low <= 0) return 0;
  // Doubles within a factor of two subtract exactly. So does one that is no larger and has no finer bits.
  return high <= 2 * low ? (low + high) / 2 : low + high - high;
}
