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
 * it closes in on the undecided scales from both sides, and only then gives them more work.
 */
export class ScaleSearch {
  workLimit = FIRST_WORK_LIMIT;
  #low = 0;
  #high = Infinity;
  /** Between the ends, at the present limit of work. */
  #undecided: number[] = [];
  #stride = FIRST_STRIDE;

  /** A scale strictly between the ends, unless the search is over. */
  next(): number | undefined {
    const low = this.#low, high = this.#high;
    if (low > 0 && high < Infinity) return high - low > NARROWEST * high ? this.#within() : undefined;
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
    const wasOpen = this.#low === 0 || this.#high === Infinity, hadPath = this.#low > 0;
    if (end === "low") this.#low = scale;
    else if (end === "high") this.#high = scale;
    else this.#undecided.push(scale);
    this.#undecided = this.#undecided.filter((scale) => this.#low < scale && scale < this.#high);
    if (end === "low" && !hadPath) this.#stride = FIRST_STRIDE;
    // In a hard scene no scale may be easy, so the work must grow before the steps lead far away.
    if (end === undefined && wasOpen) this.workLimit *= 2;
  }

  #within(): number {
    const low = this.#low, high = this.#high;
    if (this.#undecided.length === 0) return roundNumberBetween(low, high);
    const least = Math.min(...this.#undecided), most = Math.max(...this.#undecided);
    const [from, to] = least - low > high - most ? [low, least] : [most, high];
    if (to - from > (high - low) / 4) return roundNumberBetween(from, to);
    this.workLimit *= 4;
    this.#undecided = [];
    return roundNumberBetween(low, high);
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
