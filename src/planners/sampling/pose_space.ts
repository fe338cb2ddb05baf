import { CollisionChecker } from "../../geometry/collision.ts";
import { type Disc, discAround } from "../../geometry/disc.ts";
import { reducedAngle } from "../../geometry/pose.ts";
import type { Pose } from "../../geometry/types.ts";
import { Workspace } from "../../geometry/workspace.ts";
import type { Random } from "../../support/random.ts";
import type { Budget, Counts, PlannerInput } from "../planner.ts";

/** The check of a pose is the unit of work. That of a motion takes about this many times as long. */
const MOTION_WORK = 4;

/** The budget may read a clock, which takes a good part of the time of a check. */
const WORK_BETWEEN_ASKS = 32;

/** The poses of a scene as a sampling planner sees them: it draws them, checks them, and pays for that in work. */
export class PoseSpace {
  /** What a radian counts for in a distance. */
  readonly radius: number;
  readonly diagonal: number;
  readonly #workspace: Workspace;
  readonly #checker: CollisionChecker;
  readonly #random: Random;
  readonly #budget: Budget;
  /** Under `confine: body` the bounds hold this disc's centre, and need not hold the robot's origin. */
  readonly #anchor: Disc | undefined;
  #work = 0;
  #nextAsk = 0;
  #poseChecks = 0;
  #motionChecks = 0;

  constructor({ scene, random, budget }: PlannerInput) {
    const { min, max } = scene.bounds, width = max[0] - min[0], height = max[1] - min[1];
    this.#workspace = new Workspace(scene);
    this.#checker = new CollisionChecker(this.#workspace);
    this.#random = random;
    this.#budget = budget;
    this.#anchor = scene.confine === "body" ? discAround(this.#workspace.robot) : undefined;
    this.radius = this.#workspace.radius;
    this.diagonal = Math.sqrt(width * width + height * height);
  }

  /** All the work spent so far. */
  get work(): number {
    return this.#work;
  }

  get counts(): Counts {
    return { pose_checks: this.#poseChecks, motion_checks: this.#motionChecks };
  }

  spend(work: number): void {
    this.#work += work;
    this.#budget.spend(work);
  }

  isSpent(): boolean {
    if (this.#work < this.#nextAsk) return false;
    if (this.#budget.isSpent()) return true;
    this.#nextAsk = this.#work + WORK_BETWEEN_ASKS;
    return false;
  }

  isFree(pose: Pose): boolean {
    this.#poseChecks++;
    this.spend(1);
    return this.#checker.isFree(pose);
  }

  /** Whether a step is free, given that `from` is. */
  isMotionFree(from: Pose, to: Pose): boolean {
    this.#motionChecks++;
    this.spend(MOTION_WORK);
    return this.#checker.isMotionFree(from, to);
  }

  /** Uniform over a region that holds every free pose, and that is no larger for a robot far from its origin. */
  uniformPose(): Pose {
    const { min, max } = this.#workspace.bounds, random = this.#random, anchor = this.#anchor;
    const x = random.between(min[0], max[0]), y = random.between(min[1], max[1]);
    const theta = random.between(-Math.PI, Math.PI);
    if (!anchor) return [x, y, theta];
    const cos = Math.cos(theta), sin = Math.sin(theta);
    return [x - (cos * anchor.x - sin * anchor.y), y - (sin * anchor.x + cos * anchor.y), theta];
  }

  /** Normal about `mean`, with these standard deviations. Bounds that are no walls hold it back. */
  poseNear(mean: Pose, spread: number, angleSpread: number): Pose {
    const { bounds: { min, max }, confine } = this.#workspace, random = this.#random;
    const x = mean[0] + spread * random.normal(), y = mean[1] + spread * random.normal();
    const theta = reducedAngle(mean[2] + angleSpread * random.normal());
    if (confine === "body") return [x, y, theta];
    return [Math.min(Math.max(x, min[0]), max[0]), Math.min(Math.max(y, min[1]), max[1]), theta];
  }
}
