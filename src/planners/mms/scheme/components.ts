import { DisjointSets } from "../../../support/disjoint_sets.ts";

/** The components of a growing graph, and which nodes they join to some chosen seeds. */
export class Components {
  /** The nodes that are joined to a seed, in the order in which they came to be. */
  readonly reached: number[] = [];
  readonly #sets = new DisjointSets();
  /** The nodes of each component form a ring. */
  readonly #nextInRing: number[] = [];
  readonly #isReached: boolean[] = [];

  /** Adds the next node, alone. */
  add(): number {
    this.#isReached.push(false);
    this.#nextInRing.push(this.#nextInRing.length);
    return this.#sets.add();
  }

  /** A number that the nodes of one component share, until the next `join`. */
  of(node: number): number {
    return this.#sets.find(node);
  }

  join(a: number, b: number): void {
    if (!this.#sets.unite(a, b)) return;
    if (this.#isReached[a] !== this.#isReached[b]) this.seed(this.#isReached[a] ? b : a);
    const next = this.#nextInRing, afterA = next[a]!;
    next[a] = next[b]!;
    next[b] = afterA;
  }

  seed(node: number): void {
    for (let member = node; !this.#isReached[member]; member = this.#nextInRing[member]!) {
      this.#isReached[member] = true;
      this.reached.push(member);
    }
  }

  forgetSeeds(): void {
    for (const node of this.reached.splice(0)) this.#isReached[node] = false;
  }
}
