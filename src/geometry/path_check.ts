import { CollisionChecker } from "./collision.ts";
import { isHalfTurn, poseBetween, shortestTurn } from "./pose.ts";
import type { Bounds, Path, Pose, Query, World } from "./types.ts";
import { Workspace } from "./workspace.ts";

/**
 * How far a path's ends may be from the query's, in radians and as a share of the bounds' diagonal: 2^-30. Other
 * programs reduce angles and print decimals in their own ways. The gap is checked like any other motion.
 */
const END_TOLERANCE = 1 / 0x40000000;

/** Why a path is not valid. */
export interface PathFault {
  /** A phrase that makes sense alone, such as "step 2 collides at [4, 1.5, 0]". */
  readonly reason: string;
  /** Step `i` leads from pose `i - 1` to pose `i`. Step 0 is the first pose itself. */
  readonly step?: number;
  /** Where the robot first collides or leaves the bounds, or else the pose that is wrong. */
  readonly pose?: Pose;
}

/** The first thing that is wrong with `path` as an answer to the query, or `undefined` if it is valid. */
export function faultOfPath(world: World, query: Query, path: unknown): PathFault | undefined {
  if (!Array.isArray(path)) return { reason: "the path is not a list of poses" };
  if (path.length === 0) return { reason: "the path has no poses" };
  const malformed = path.findIndex((pose) => !isPose(pose));
  if (malformed >= 0) return { reason: `pose ${malformed} is not three finite numbers [x, y, θ]`, step: malformed };
  return faultOfEnds(world.bounds, query, path) ?? faultOfMotion(world, query, path);
}

/** Whether a value has the form of a path, valid or not. */
export function isListOfPoses(value: unknown): value is Path {
  return Array.isArray(value) && value.length > 0 && value.every(isPose);
}

function isPose(value: unknown): value is Pose {
  return Array.isArray(value) && value.length === 3 && [0, 1, 2].every((i) => Number.isFinite(value[i]));
}

function faultOfEnds({ min, max }: Bounds, { start, goal }: Query, path: Path): PathFault | undefined {
  const tolerance = END_TOLERANCE * Math.hypot(max[0] - min[0], max[1] - min[1]);
  const differ = (a: Pose, b: Pose): boolean =>
    Math.hypot(a[0] - b[0], a[1] - b[1]) > tolerance || Math.abs(shortestTurn(a[2], b[2])) > END_TOLERANCE;
  const first = path[0]!, last = path.at(-1)!;
  if (differ(first, start)) {
    const reason = `the path begins at ${shown(first)}, not at the start ${shown(start)}${cureFor(first, start)}`;
    return { reason, step: 0, pose: first };
  }
  if (differ(last, goal)) {
    const reason = `the path ends at ${shown(last)}, not at the goal ${shown(goal)}${cureFor(last, goal)}`;
    return { reason, step: path.length - 1, pose: last };
  }
}

/** OMPL, like most C++ programs, prints six digits. */
function cureFor(end: Pose, wanted: Pose): string {
  const isRounded = end.every((value, i) => value === wanted[i] || value === Number(wanted[i]!.toPrecision(6)));
  return isRounded ? "; it was rounded, so print it with 17 digits" : "";
}

function faultOfMotion(world: World, { start, goal }: Query, path: Path): PathFault | undefined {
  const checker = new CollisionChecker(new Workspace(world));
  if (!checker.isFree(start)) return { reason: `the start ${shown(start)} is not free`, step: 0, pose: start };
  const poses = [start, ...path, goal];
  for (let i = 0; i + 1 < poses.length; i++) {
    const from = poses[i]!, to = poses[i + 1]!, step = Math.min(i, path.length - 1);
    if (from.every((value, axis) => value === to[axis]) || checker.isMotionFree(from, to)) continue;
    if (isHalfTurn(from[2], to[2])) {
      return { reason: `step ${step} is half a turn, which has no short way: add a pose between`, step, pose: from };
    }
    const pose = firstBlockedPose(checker, from, to);
    const event = world.confine === "reference" && !isWithin(world.bounds, pose) ? "leaves the bounds" : "collides";
    return { reason: `step ${step} ${event} at ${shown(pose, 9)}`, step, pose };
  }
}

/** Bisects for the shortest beginning of a blocked step that is blocked too. */
function firstBlockedPose(checker: CollisionChecker, from: Pose, to: Pose): Pose {
  let free = 0, blocked = 1;
  for (let t = 0.5; free < t && t < blocked; t = (free + blocked) / 2) {
    if (checker.isMotionFree(from, poseBetween(from, to, t))) free = t;
    else blocked = t;
  }
  return poseBetween(from, to, blocked);
}

function isWithin({ min, max }: Bounds, [x, y]: Pose): boolean {
  return min[0] <= x && x <= max[0] && min[1] <= y && y <= max[1];
}

function shown(pose: Pose, digits = 17): string {
  return `[${pose.map((value) => Number(value.toPrecision(digits))).join(", ")}]`;
}
