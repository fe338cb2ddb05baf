import FlatQueue from "flatqueue";
import type { Pose } from "../../geometry/types.ts";
import { IntegerList } from "../sampling/lists.ts";
import { PoseIndex } from "../sampling/pose_index.ts";
import type { PoseSpace } from "../sampling/pose_space.ts";
import { Roadmap } from "./roadmap.ts";

/** Two milestones' numbers fit in one double, as `newer * PAIR_BASE + older`. No roadmap that large fits in memory. */
const PAIR_BASE = 0x4000000;

/** Adds milestones to a roadmap, and joins each to its nearest older neighbours. */
export class Connector {
  readonly roadmap = new Roadmap();
  readonly #space: PoseSpace;
  readonly #cycles: boolean;
  readonly #index: PoseIndex;
  /** The pairs that wait to be tried, by distance. */
  readonly #pairs = new FlatQueue<number>();
  // For each milestone, the attempts to join it and those that failed. Both begin at 1.
  readonly #attempts = new IntegerList();
  readonly #failures = new IntegerList();

  constructor(space: PoseSpace, { neighbors, cycles }: { readonly neighbors: number; readonly cycles: boolean }) {
    this.#space = space;
    this.#cycles = cycles;
    this.#index = new PoseIndex(space.radius, neighbors);
  }

  /** Adds a free pose, with no pairs of its own. */
  add(pose: Pose): number {
    this.#index.add(pose);
    this.#attempts.add(1);
    this.#failures.add(1);
    return this.roadmap.add(pose);
  }

  /** Adds a free pose, and tries its neighbours at once. */
  addAndJoin(pose: Pose): number {
    const count = this.#search(pose), milestone = this.add(pose);
    for (let i = 0; i < count; i++) this.tryPair(milestone, this.#index.found[i]!);
    return milestone;
  }

  /** Adds a free pose, whose pairs wait for `tryNearestPair`. */
  addAndQueue(pose: Pose): void {
    const count = this.#search(pose), milestone = this.add(pose), { found, distances } = this.#index;
    for (let i = 0; i < count; i++) this.#pairs.push(milestone * PAIR_BASE + found[i]!, distances[i]!);
  }

  /** Returns whether any pair was waiting. */
  tryNearestPair(): boolean {
    const pair = this.#pairs.pop();
    if (pair === undefined) return false;
    const newer = Math.floor(pair / PAIR_BASE);
    this.tryPair(newer | 0, (pair - newer * PAIR_BASE) | 0);
    return true;
  }

  /** Joins two milestones if the motion between them is free and wanted. */
  tryPair(a: number, b: number): void {
    const roadmap = this.roadmap;
    if (!this.#cycles && roadmap.areConnected(a, b)) return;
    const isFree = this.#space.isMotionFree(roadmap.poses.get(a), roadmap.poses.get(b));
    if (isFree) roadmap.join(a, b);
    this.#recordAttempt(a, isFree);
    this.#recordAttempt(b, isFree);
  }

  /** The share of failures among the attempts to join a milestone. It is never 0. */
  difficulty(milestone: number): number {
    return this.#failures.get(milestone) / this.#attempts.get(milestone);
  }

  #recordAttempt(milestone: number, isFree: boolean): void {
    this.#attempts.set(milestone, this.#attempts.get(milestone) + 1);
    if (!isFree) this.#failures.set(milestone, this.#failures.get(milestone) + 1);
  }

  #search(pose: Pose): number {
    const count = this.#index.search(pose);
    this.#space.spend(count);
    return count;
  }
}
