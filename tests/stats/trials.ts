/** 1, 2, …, count: values that show their own rank. */
export const ranks = (count) => Array.from({ length: count }, (_, i) => i + 1);

/** Shapes of running times, each as its quantile function. `Infinity` is a failure. */
export const SHAPES = {
  exponential: (share) => -Math.log(1 - share),
  "heavy-tailed": (share) => 1 / ((1 - share) * (1 - share)),
  narrow: (share) => 1 + share / 100,
  "two-humped": (share) => share < 0.7 ? 1 + share : 100 + share,
  "one in ten fails": (share) => share < 0.9 ? 1 + 5 * share : Infinity,
  "coarse clock": (share) => Math.ceil(-3 * Math.log(1 - share)),
};

/** Times drawn from a shape. */
export const draw = (shape, count, random) => Array.from({ length: count }, () => shape(random.next()));

/** How often the intervals that `estimate` makes hold the truth. */
export function coverage(trials, truth, estimate) {
  return ranks(trials).map(estimate).filter((found) => !found || (found.low <= truth && truth <= found.high)).length /
    trials;
}
