import type { Pose, Query } from "../../geometry/types.ts";
import type { Random } from "../../support/random.ts";
import type { Answer, PlannerInput, Solver } from "../planner.ts";
import { PoseSpace } from "../sampling/pose_space.ts";
import { Connector } from "./connector.ts";
import { expand } from "./expansion.ts";
import { drawFreePose, SAMPLERS } from "./samplers.ts";

/** The work of one round, in checks of a pose: about a millisecond. */
const ROUND_WORK = 2000;

/** The parameters of `prm`, which its schema describes. */
export type PrmParams = {
  readonly neighbors: number;
  readonly sampling_share: number;
  readonly samples?: number;
  readonly sampler: keyof typeof SAMPLERS;
  readonly spread: number;
  readonly angle_spread: number;
  readonly uniform_share: number;
  readonly cycles: boolean;
  readonly expansion_share: number;
};

/** One roadmap for all of a scene's queries, whose starts and goals become milestones of it. */
export class PrmSolver implements Solver {
  readonly #params: PrmParams;
  readonly #random: Random;
  readonly #space: PoseSpace;
  readonly #connector: Connector;
  #expansionWork = 0;

  constructor(input: PlannerInput<PrmParams>) {
    this.#params = input.params;
    this.#random = input.random;
    this.#space = new PoseSpace(input);
    this.#connector = new Connector(this.#space, input.params);
    while (input.params.samples !== undefined && this.#room() > 0 && !this.#space.isSpent()) this.#grow();
  }

  answer(query: Query): Answer {
    const connector = this.#connector, { roadmap } = connector, space = this.#space;
    const start = connector.addAndJoin(query.start), goal = connector.addAndJoin(query.goal);
    if (this.#params.samples === undefined) {
      while (!roadmap.areConnected(start, goal) && !space.isSpent()) this.#grow();
    }
    const counts = { milestones: roadmap.poses.length, edges: roadmap.edgeCount, ...space.counts };
    if (!roadmap.areConnected(start, goal)) return { status: "unsolved", counts };
    return { status: "solved", path: roadmap.path(start, goal, space.radius), counts };
  }

  /** How many more milestones the roadmap may take. */
  #room(): number {
    return (this.#params.samples ?? Infinity) - this.#connector.roadmap.poses.length;
  }

  #grow(): void {
    const space = this.#space, before = space.work;
    if (this.#expansionWork < this.#params.expansion_share * before) {
      expand(this.#connector, space, this.#random, this.#room());
      this.#expansionWork += space.work - before;
    } else if (this.#params.sampling_share > 0) {
      this.#round();
    } else {
      const pose = this.#draw();
      if (pose) this.#connector.addAndJoin(pose);
    }
  }

  /** Draws milestones for a share of the work, then tries the nearest pairs for the rest, or until none is left. */
  #round(): void {
    const space = this.#space, connector = this.#connector, share = this.#params.sampling_share, began = space.work;
    const poses: Pose[] = [];
    while (space.work - began < share * ROUND_WORK && poses.length < this.#room()) {
      const pose = this.#draw();
      if (!pose) return;
      poses.push(pose);
    }
    const allowance = (space.work - began) * (1 - share) / share;
    // The searches are in neither share, or they could leave no work for any pair.
    for (const pose of poses) connector.addAndQueue(pose);
    const end = space.work + allowance;
    while (space.work < end && !space.isSpent()) {
      if (!connector.tryNearestPair()) return;
    }
  }

  #draw(): Pose | undefined {
    const { sampler, spread, angle_spread, uniform_share } = this.#params;
    const chosen = sampler === "uniform" || this.#random.next() < uniform_share ? "uniform" : sampler;
    return drawFreePose(this.#space, SAMPLERS[chosen], spread * this.#space.diagonal, angle_spread);
  }
}
