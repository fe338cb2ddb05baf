// Shortcuts, and the partial shortcuts of Geraerts and Overmars (2007).
import { CollisionChecker } from "../geometry/collision.ts";
import { pathLength, poseBetween, stepLength } from "../geometry/pose.ts";
import type { Path, Pose, World } from "../geometry/types.ts";
import { Workspace } from "../geometry/workspace.ts";
import type { Random } from "../support/random.ts";

/** No shortcut is tried after this many checks of a motion, or in a later round than this. */
const MOST_CHECKS = 100_000, MOST_ROUNDS = 30;

/** A round tries this many shortcuts, and more for a path with many poses. */
const ATTEMPTS = 150, ATTEMPTS_PER_POSE = 12, MOST_ATTEMPTS = 10_000;

/** A round that gains less than this share of the length is the last. */
const LEAST_ROUND_GAIN = 0.001;

/** To be worth its poses, a shortcut must gain this share of the whole length, or this share of a mean step. */
const LEAST_GAIN = 0.0002, LEAST_GAIN_OF_STEP = 0.005;

/**
 * A valid path with the same ends as a valid path, and no greater {@link pathLength}. It depends on its arguments
 * alone, and its work is bounded by a constant plus n·log n checks for n poses.
 */
export function shortenPath(world: World, path: Path, random: Random): Path {
  if (path.length < 3) return path;
  const workspace = new Workspace(world), route = new Route(workspace, path);
  // Needless turns go first, while the path is still slack: once it is taut, they hold it in place.
  route.steadyTurns();
  route.dropPoses();
  const leastGain = route.length * Math.min(LEAST_GAIN, LEAST_GAIN_OF_STEP / route.poses.length);
  for (let round = 0; round < MOST_ROUNDS && route.poses.length > 2 && route.checks < MOST_CHECKS; round++) {
    const before = route.length, attempts = Math.min(ATTEMPTS + ATTEMPTS_PER_POSE * route.poses.length, MOST_ATTEMPTS);
    for (let attempt = 0; attempt < attempts && route.checks < MOST_CHECKS; attempt++) {
      const [from, to] = randomStretch(route, random);
      route.tryShortcut(from, to, SHORTCUTS[attempt % SHORTCUTS.length]!, leastGain);
    }
    route.dropPoses();
    if (before - route.length <= LEAST_ROUND_GAIN * before) break;
  }
  // Dropping a pose from a straight stretch can add a rounding error to the length.
  return route.length <= pathLength(path, workspace.radius) ? route.poses : path;
}

/**
 * Two distances along the route. Most stretches are small and lie round a pose, because in a tight passage only a short
 * cut across a bend succeeds. The others come in all sizes.
 */
function randomStretch({ length, distances }: Route, random: Random): [number, number] {
  const isLocal = random.below(4) > 0, step = length / distances.length;
  const middle = isLocal ? distances[random.below(distances.length)]! : random.between(0, length);
  const size = isLocal ? 2 * step / (1 << random.below(6)) : length / (1 << random.below(6));
  return [Math.max(middle - random.between(0, size), 0), Math.min(middle + random.between(0, size), length)];
}

/** Gives other poses between the same ends. */
type Shortcut = (stretch: Path, radius: number) => Path;

const steadyTurn: Shortcut = (stretch) => blended(stretch, 0, (old, straight) => [old[0], old[1], straight[2]]);

const SHORTCUTS: readonly Shortcut[] = [
  (stretch) => [stretch[0]!, stretch.at(-1)!],
  // Where obstacles forbid a straight line, they may still allow a steady turn, or a straight line with the same turns.
  steadyTurn,
  (stretch, radius) => blended(stretch, radius, (old, straight) => [straight[0], straight[1], old[2]]),
];

/** Mixes each inner pose with the one that is as far along the straight step, by a length with this radius. */
function blended(stretch: Path, radius: number, mix: (old: Pose, straight: Pose) => Pose): Path {
  const distances = distancesAlong(stretch, radius), first = stretch[0]!, last = stretch.at(-1)!;
  const inner = (pose: Pose, i: number): Pose =>
    mix(pose, poseBetween(first, last, distances[i + 1]! / distances.at(-1)! || 0));
  return [first, ...stretch.slice(1, -1).map(inner), last];
}

function distancesAlong(path: Path, radius: number): number[] {
  let sum = 0;
  return path.map((pose, i) => i === 0 ? 0 : sum += stepLength(path[i - 1]!, pose, radius));
}

/** A path that stays valid while it is changed: each new step is checked, as it was rounded. */
class Route {
  poses: Path = [];
  /** How far along each pose is. */
  distances: readonly number[] = [];
  checks = 0;
  readonly #checker: CollisionChecker;
  readonly #radius: number;

  constructor(workspace: Workspace, path: Path) {
    this.#checker = new CollisionChecker(workspace);
    this.#radius = workspace.radius;
    this.#become(path);
  }

  get length(): number {
    return this.distances.at(-1)!;
  }

  /** From each pose that is kept, steps as far as strides that double and then halve can reach. */
  dropPoses(): void {
    const poses = this.poses, last = poses.length - 1, kept = [poses[0]!];
    for (let from = 0; from < last;) {
      const reaches = (to: number): boolean => to <= last && this.#isMotionFree(poses[from]!, poses[to]!);
      let to = reaches(last) ? last : from + 1, stride = 1;
      for (; reaches(to + stride); stride *= 2) to += stride;
      for (stride >>= 1; stride > 0; stride >>= 1) if (reaches(to + stride)) to += stride;
      kept.push(poses[to]!);
      from = to;
    }
    this.#become(kept);
  }

  /** Tries a steady turn over the whole path, then over its halves, and so on down to pairs of steps. */
  steadyTurns(): void {
    const poses = [...this.poses];
    const steady = (first: number, last: number): void => {
      if (last - first < 2) return;
      const better = steadyTurn(poses.slice(first, last + 1), this.#radius);
      if (this.#isFree(better)) return better.forEach((pose, i) => poses[first + i] = pose);
      steady(first, (first + last) >> 1);
      steady((first + last) >> 1, last);
    };
    steady(0, poses.length - 1);
    this.#become(poses);
  }

  /** Replaces the stretch between two distances, if the shortcut is shorter and free. */
  tryShortcut(from: number, to: number, shortcut: Shortcut, leastGain: number): void {
    const poses = this.poses, first = this.#stepAt(from), last = this.#stepAt(to);
    if (first === last) return;
    const stretch = [this.#poseAt(from, first), ...poses.slice(first + 1, last + 1), this.#poseAt(to, last)];
    const better = shortcut(stretch, this.#radius);
    if (pathLength(better, this.#radius) >= to - from - leastGain) return;
    // The steps that lead in and out come last, since they fail only by rounding.
    if (!this.#isFree(better)) return;
    if (!this.#isMotionFree(poses[first]!, better[0]!) || !this.#isMotionFree(better.at(-1)!, poses[last + 1]!)) return;
    this.#become([...poses.slice(0, first + 1), ...better, ...poses.slice(last + 1)]);
  }

  /** The last pose, short of the end, that is no farther along than this. */
  #stepAt(distance: number): number {
    let low = 0, high = this.poses.length - 1;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.distances[middle]! <= distance) low = middle;
      else high = middle;
    }
    return low;
  }

  #poseAt(distance: number, step: number): Pose {
    const from = this.distances[step]!, to = this.distances[step + 1]!;
    return poseBetween(this.poses[step]!, this.poses[step + 1]!, (distance - from) / (to - from) || 0);
  }

  #isFree(stretch: Path): boolean {
    return stretch.every((pose, i) => i === 0 || this.#isMotionFree(stretch[i - 1]!, pose));
  }

  #isMotionFree(from: Pose, to: Pose): boolean {
    this.checks++;
    return this.#checker.isMotionFree(from, to);
  }

  #become(poses: Path): void {
    this.poses = poses;
    this.distances = distancesAlong(poses, this.#radius);
  }
}
