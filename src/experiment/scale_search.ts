import { ascending } from "../support/lists.ts";

/** The work that the first trials may take: some 50 ms. */
const FIRST_WORK_LIMIT = 0x10000;

/** While an end is missing, the k-th step towards it is by this factor to the power k. */
const STRIDE = 1.125;

/** No scale beyond this one or its inverse is tried. */
const FARTHEST_SCALE = 1e6;

/** A bracket this narrow, as a share of its upper end, is done. */
const NARROWEST = 1e-9;

/** What a trial showed. */
export type Showing = "fits" | "blocked" | "undecided";

/**
 * Chooses which scale to try next. It is bisection for trials that may end undecided, as those near the threshold do:
 * each of those doubles the limit of work, and the search goes on beside it, since it may be an exact fit.
 */
export class ScaleSearch {
  workLimit = FIRST_WORK_LIMIT;
  readonly #shown = new Map<number, Showing>();
  /** Outwards from 1. They end when they reach the farthest scale. */
  readonly #smaller = stepsOut().map((scale) => Number((1 / scale).toPrecision(2)));
  readonly #larger = stepsOut();

  /** @param isNested Whether no larger robot can fit where a smaller one is blocked. */
  constructor(readonly isNested: boolean) {}

  /** The greatest scale that fits, or 0. */
  get low(): number {
    return Math.max(0, ...this.#scales("fits"));
  }

  /** The least scale above that which is blocked, or infinity. */
  get high(): number {
    const { low } = this;
    return Math.min(...this.#scales("blocked").filter((scale) => scale > low));
  }

  /** The scale to try, unless the search is over. */
  next(): number | undefined {
    const { low, high } = this;
    if (this.#shown.size === 0) return 1;
    if (low === 0) {
      const ways = this.isNested ? [this.#smaller] : [this.#smaller, this.#larger];
      const way = ways[(this.#shown.size - 1) % ways.length]!;
      return way.shift() ?? this.#scales("undecided").find((scale) => !this.isNested || scale < high);
    }
    if (high === Infinity) return this.#larger.shift();
    if (high - low <= NARROWEST * high) return undefined;
    const scales = [...this.#shown.keys()].filter((scale) => low <= scale && scale <= high).sort(ascending);
    const gaps = scales.slice(1).map((scale, i) => scale - scales[i]!), widest = gaps.indexOf(Math.max(...gaps));
    return roundNumberBetween(scales[widest]!, scales[widest + 1]!);
  }

  record(scale: number, showing: Showing): void {
    this.#shown.set(scale, showing);
    if (showing === "undecided") this.workLimit *= 2;
  }

  #scales(showing: Showing): number[] {
    return [...this.#shown].flatMap(([scale, shown]) => shown === showing ? [scale] : []);
  }
}

function stepsOut(): number[] {
  const scales: number[] = [];
  for (let stride = STRIDE, scale = STRIDE; scale < FARTHEST_SCALE; scale *= stride *= STRIDE) {
    scales.push(Number(scale.toPrecision(2)));
  }
  return [...scales, FARTHEST_SCALE];
}

/** A number in the middle half of a range, with few digits, so that the bracket can be quoted in full. */
function roundNumberBetween(low: number, high: number): number {
  const middle = (low + high) / 2;
  for (let digits = 1;; digits++) {
    const rounded = Number(middle.toPrecision(digits));
    if (Math.abs(rounded - middle) <= (high - low) / 4) return rounded;
  }
}
