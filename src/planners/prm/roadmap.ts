import FlatQueue from "flatqueue";
import { stepLength } from "../../geometry/pose.ts";
import type { Path, Pose } from "../../geometry/types.ts";
import { DisjointSets } from "../../support/disjoint_sets.ts";
import { IntegerList, PoseList } from "../sampling/lists.ts";

const NONE = -1;

/** Milestones, numbered from 0, and the free motions between them. It is flat, since it grows to millions. */
export class Roadmap {
  readonly poses = new PoseList();
  readonly #components = new DisjointSets();
  // An edge is two arcs. Those that leave a milestone form a linked list.
  readonly #firstArcs = new IntegerList();
  readonly #nextArcs = new IntegerList();
  readonly #arcEnds = new IntegerList();

  get edgeCount(): number {
    return this.#arcEnds.length / 2;
  }

  add(pose: Pose): number {
    this.poses.add(pose);
    this.#firstArcs.add(NONE);
    return this.#components.add();
  }

  join(a: number, b: number): void {
    this.#components.unite(a, b);
    this.#addArc(a, b);
    this.#addArc(b, a);
  }

  areConnected(a: number, b: number): boolean {
    return this.#components.find(a) === this.#components.find(b);
  }

  /** The shortest path between two connected milestones, by Dijkstra's search from the goal. */
  path(start: number, goal: number, radius: number): Path {
    const poses = this.poses, queue = new FlatQueue<number>();
    const costs = new Float64Array(poses.length).fill(Infinity), onward = new Int32Array(poses.length).fill(NONE);
    costs[goal] = 0;
    for (let from = goal; from !== start; from = queue.pop()!) {
      for (let arc = this.#firstArcs.get(from); arc !== NONE; arc = this.#nextArcs.get(arc)) {
        const to = this.#arcEnds.get(arc), cost = costs[from]! + stepLength(poses.get(from), poses.get(to), radius);
        if (cost >= costs[to]!) continue;
        costs[to] = cost;
        onward[to] = from;
        queue.push(to, cost);
      }
    }
    const path: Pose[] = [];
    for (let milestone = start; milestone !== NONE; milestone = onward[milestone]!) path.push(poses.get(milestone));
    return path;
  }

  #addArc(from: number, to: number): void {
    this.#nextArcs.add(this.#firstArcs.get(from));
    this.#firstArcs.set(from, this.#arcEnds.add(to));
  }
}
