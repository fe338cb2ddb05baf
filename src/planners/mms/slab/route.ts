import FlatQueue from "flatqueue";
import type { CollisionChecker } from "../../../geometry/collision.ts";
import { angleOf } from "../../../geometry/rotation.ts";
import type { Pose } from "../../../geometry/types.ts";
import { type Place, pointOn } from "../place.ts";
import type { Gap } from "./gap.ts";
import { type Slab, tauIn } from "./slab.ts";

/** A step across one gap is halved no more often than this, before the gap is taken to be too thin for doubles. */
const MOST_HALVINGS = 2048;

/** A pose of a slab, in the chart of a gap that holds it. */
interface Spot {
  readonly gap: Gap;
  readonly tau: number;
  readonly alpha: number;
  readonly pose: Pose;
}

/** The part of a route that crosses one gap. */
interface Crossing {
  readonly entry: Spot;
  readonly exit: Spot;
}

/** A checked path between two places of a slab's cell, through its vertical decomposition, without the first pose. */
export function routeInSlab(slab: Slab, from: Place, to: Place, checker: CollisionChecker): Pose[] | undefined {
  if (checker.isMotionFree(from.pose, to.pose)) return [to.pose];
  const router = new SlabRouter(slab, checker), start = router.spotOf(from), goal = router.spotOf(to);
  // A gap that cannot be crossed is left out of the next search, since the cell may have another way round.
  for (const closed = new Set<Gap>();;) {
    const crossings = router.shortestCrossings(start, goal, closed);
    if (crossings === undefined) return undefined;
    const result = router.follow(crossings);
    if (Array.isArray(result)) return result;
    closed.add(result);
  }
}

class SlabRouter {
  #halvings = 0;

  constructor(readonly slab: Slab, readonly checker: CollisionChecker) {}

  spotOf({ rotation, alpha, pose }: Place): Spot {
    const gap = this.slab.gapAt(rotation, alpha)!;
    return { gap, tau: tauIn(gap.quarter, rotation)!, alpha, pose };
  }

  /** Dijkstra's search from portal to portal, in the plane of τ and α. */
  shortestCrossings(start: Spot, goal: Spot, closed: ReadonlySet<Gap>): Crossing[] | undefined {
    interface Arrival {
      readonly entry: Spot;
      readonly length: number;
      readonly by?: { readonly from: Arrival; readonly exit: Spot };
    }
    const queue = new FlatQueue<Arrival>(), seen = new Set(closed);
    queue.push({ entry: start, length: 0 }, 0);
    for (let arrival = queue.pop(); arrival !== undefined; arrival = queue.pop()) {
      const { entry } = arrival, { gap } = entry;
      if (seen.has(gap)) continue;
      seen.add(gap);
      if (gap === goal.gap) {
        const crossings = [{ entry, exit: goal }];
        for (let { by } = arrival; by !== undefined; by = by.from.by) {
          crossings.push({ entry: by.from.entry, exit: by.exit });
        }
        return crossings.reverse();
      }
      for (const { into, tau, alpha } of gap.portals) {
        if (seen.has(into)) continue;
        const exit = this.#spot(gap, tau, alpha);
        const length = arrival.length + Math.abs(tau - entry.tau) + Math.abs(alpha - entry.alpha);
        const next = { ...exit, gap: into, tau: into.quarter === gap.quarter ? tau : 1 - tau };
        queue.push({ entry: next, length, by: { from: arrival, exit } }, length);
      }
    }
    return undefined;
  }

  /** Goes straight past as many portals as it can, and else along the middle of a gap. Gives the gap that stops it. */
  follow(crossings: readonly Crossing[]): Pose[] | Gap {
    const poses: Pose[] = [];
    for (let i = 0; i < crossings.length; i++) {
      const { entry, exit } = crossings[i]!;
      let last = Math.min(crossings.length - 1, i + 8);
      while (last > i && !this.checker.isMotionFree(entry.pose, crossings[last]!.exit.pose)) last--;
      const onwards = last > i ? [crossings[i = last]!.exit.pose] : this.#across(entry, exit);
      if (onwards === undefined) return entry.gap;
      poses.push(...onwards);
    }
    return poses;
  }

  /** Two portals in one side of a gap have a corner between them, and the way leads round it by the gap's centre. */
  #across(entry: Spot, exit: Spot): Pose[] | undefined {
    const { gap } = entry, tau = (gap.start.value + gap.end.value) / 2, direct: Pose[] = [], detour: Pose[] = [];
    this.#halvings = 0;
    if (this.#cross(entry, exit, direct)) return direct;
    const centre = this.#spot(gap, tau, gap.middleAt(tau));
    return this.#cross(entry, centre, detour) && this.#cross(centre, exit, detour) ? detour : undefined;
  }

  #cross(from: Spot, to: Spot, poses: Pose[]): boolean {
    if (this.checker.isMotionFree(from.pose, to.pose)) return poses.push(to.pose) > 0;
    const { gap } = from, tau = (from.tau + to.tau) / 2, middle = this.#spot(gap, tau, gap.middleAt(tau));
    if (tau === from.tau || tau === to.tau || ++this.#halvings > MOST_HALVINGS) return false;
    return this.checker.isFree(middle.pose) && this.#cross(from, middle, poses) && this.#cross(middle, to, poses);
  }

  #spot(gap: Gap, tau: number, alpha: number): Spot {
    const [x, y] = pointOn(this.slab.segment.from, this.slab.segment.to, alpha);
    return { gap, tau, alpha, pose: [x, y, angleOf({ quarter: gap.quarter, tau })] };
  }
}
