import type { Estimate } from "../../stats/estimate.ts";
import { successRate } from "../../stats/success_rate.ts";

const MOST_KEPT = 100_000;
const known = new Map<string, Estimate>();

/** `successRate`, remembered: an interval takes a search, and a report's curves and rows ask for the same few. */
export function rateOf(successes: number, runs: number): Estimate {
  const key = `${successes}/${runs}`;
  if (known.size >= MOST_KEPT) known.clear();
  if (!known.has(key)) known.set(key, successRate(successes, runs));
  return known.get(key)!;
}
