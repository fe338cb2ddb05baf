import { binomial } from "./binomial.ts";
import { type Estimate, TAIL } from "./estimate.ts";

const MOST_KEPT = 100_000;

/** An interval takes a search, and summaries, curves and tables ask for the same few. */
const known = new Map<string, Estimate>();

/** The share of runs that succeeded, with its Clopper–Pearson interval. Needs at least one run. */
export function successRate(successes: number, runs: number): Estimate {
  if (known.size >= MOST_KEPT) known.clear();
  return known.getOrInsertComputed(`${successes}/${runs}`, () => (
    { value: successes / runs, low: leastRate(successes, runs), high: 1 - leastRate(runs - successes, runs) }
  ));
}

/** The rate at which so many successes or more have the chance `TAIL`. That chance rises with the rate. */
function leastRate(successes: number, runs: number): number {
  let low = 0, high = successes / runs;
  while (high - low > 1e-12 * high) {
    const rate = (low + high) / 2;
    const tail = binomial(runs, rate).reduce((sum, { count, chance }) => count >= successes ? sum + chance : sum, 0);
    if (tail < TAIL) low = rate;
    else high = rate;
  }
  return low;
}
