import { ShapeFault } from "../shape_fault.ts";

const CURE = "simplify it, or break it into parts";

/**
 * The work that the unions of one file may take. If all edges lie across or beside each other it is quadratic, so a file
 * gets a generous start and then a fixed amount for each edge.
 */
export class Allowance {
  #crossings = 200_000;
  #nearPairs = 20_000_000;

  earn(edges: number): void {
    this.#crossings += edges;
    this.#nearPairs += 100 * edges;
  }

  /** @throws ShapeFault */
  spendOnCrossing(): void {
    if (--this.#crossings < 0) throw new ShapeFault(`its edges cross each other too often; ${CURE}`);
  }

  /** For pairs whose boxes meet. @throws ShapeFault */
  spendOnNearPairs(count: number): void {
    this.#nearPairs -= count;
    if (this.#nearPairs < 0) throw new ShapeFault(`too many of its edges lie side by side; ${CURE}`);
  }
}
