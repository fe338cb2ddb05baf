import { ascending } from "../support/lists.ts";

/** The work that the first trials may take: some 50 ms. */
const FIRST_WORK_LIMIT = 0x10000;

/** While an end is missing, the first step towards it is by this factor, and each further one by the last one's square. */
const FIRST_STRIDE = 1.125;

/** No scale beyond this one or its inverse is tried. */
const FARTHEST_SCALE = 1e6;

/** A bracket this narrow, as a share of its upper end, is done. */
const NARROWEST = 1e-9;

/**
 * Chooses which scale to try next. It is bisection for trials that may end undecided, as those near the threshold do:
 * each of those doubles the limit of work, and the search goes on beside it, since it may be an exact fit.
 */
export class ScaleSearch {
  workLimit = FIRST_WORK_LIMIT;
  #low = 0;
  #high = Infinity;
  /** Those between the ends. */
  #undecided: number[] = [];
  #stride = FIRST_STRIDE;

  /** A scale strictly between the ends, unless the search is over. */
  next(): number | undefined {
    const low = this.#low, high = this.#high;
    if (low > 0 && high < Infinity) return high - low > NARROWEST * high ? this.#inWidestGap() : undefined;
    if (low === 0 && high === Infinity && this.#undecided.length === 0) return 1;
    const scale = low === 0
      ? Math.min(high, ...this.#undecided) / this.#stride
      : Math.max(low, ...this.#undecided) * this.#stride;
    if (low >= FARTHEST_SCALE || high <= 1 / FARTHEST_SCALE) return undefined;
    this.#stride *= this.#stride;
    return Math.min(FARTHEST_SCALE, Math.max(1 / FARTHEST_SCALE, Number(scale.toPrecision(2))));
  }

  /** Notes which end a trial has moved, if any. */
  record(scale: number, end: "low" | "high" | undefined): void {
    if (end === "low" && this.#low === 0) this.#stride = FIRST_STRIDE;
    if (end === "low") this.#low = scale;
    else if (end === "high") this.#high = scale;
    else this.workLimit *= 2;
    this.#undecided = [...this.#undecided, scale].filter((each) => this.#low < each && each < this.#high);
  }

  #inWidestGap(): number {
    const scales = [this.#low, ...this.#undecided.toSorted(ascending), this.#high];
    const gaps = scales.slice(1).map((scale, i) => scale - scales[i]!), widest = gaps.indexOf(Math.max(...gaps));
    return roundNumberBetween(scales[widest]!, scales[widest + 1]!);
  }
}

/** A number in the middle half of a range, with few digits, so that the bracket can be quoted in full. */
function roundNumberBetween(low: number, high: number): number {
  const middle = (low + high) / 2;
  for (let digits = 1;; digits++) {
    const rounded = Number(middle.toPrecision(digits));
    if (Math.abs(rounded - middle) <= (high - low) / 4) return rounded;
  }
}
