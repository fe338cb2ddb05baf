/** A figure and its 95% confidence interval. An end that the data can't give is 0 or `Infinity`. */
export interface Estimate {
  readonly value: number;
  readonly low: number;
  readonly high: number;
}

/** How often, at most, the truth lies beyond one end of an interval. */
export const TAIL = 0.025;
