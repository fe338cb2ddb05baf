import type { Sign } from "../types.ts";
import { type Algebraic, isolateRoots } from "./algebraic.ts";
import { Dyadic } from "./dyadic.ts";
import { signJustAfter } from "./exact_polynomial.ts";
import { ROUNDING, tally, UNDERFLOW } from "./filter.ts";
import type { Polynomial } from "./polynomial.ts";
import { Root } from "./root.ts";

/** Roots that this many halvings have not parted are left to BigInt. They are nearly always multiple. */
const MOST_HALVINGS = 24;

const NEWTON_STEPS = 6;

/** All the signs of a polynomial over a closed range of τ. */
export interface SignChart {
  /** The sign just after the start of the range. It is 0 only if the polynomial is zero everywhere. */
  readonly first: Sign;
  /** Distinct and in order, with those at the ends of the range. */
  readonly roots: readonly Root[];
}

/** The exact signs and roots of a polynomial, for 0 ≤ `from` < `to` ≤ 1. */
export function signChart(polynomial: Polynomial, from: number, to: number): SignChart {
  const roots: Root[] = [];
  if (polynomial.size > polynomial.error && findSimpleRoots(polynomial, from, to, roots, 0)) {
    return { first: roots[0]?.high === from ? roots[0].signAfter : polynomial.signAt(from), roots };
  }
  tally.fallbacks++;
  const { exact } = polynomial, start = Dyadic.of(from);
  return {
    first: signJustAfter(exact, start),
    roots: isolateRoots(exact, start, Dyadic.of(to)).map((root) => enclosed(polynomial, root)),
  };
}

/** The exact sign of a polynomial at a root of another. */
export function signAtRoot(polynomial: Polynomial, tau: Root): Sign {
  if (tau.low === tau.high) return polynomial.signAt(tau.low);
  tally.predicates++;
  // Across the root's interval the value moves by at most its width times the greatest slope.
  const value = polynomial.valueAt(tau.low), drift = 4 * (polynomial.size + polynomial.error) * (tau.high - tau.low);
  if (Math.abs(value) > polynomial.error + drift) return value > 0 ? 1 : -1;
  const chart = signChart(polynomial, Math.max(0, tau.low), Math.min(1, tau.high));
  return chart.roots.some((root) => root.compare(tau) === 0) ? 0 : signAfter(chart, tau);
}

/** The sign just after a value in the chart's range. */
export function signAfter({ first, roots }: SignChart, tau: Root): Sign {
  let sign = first;
  for (let i = 0; i < roots.length && roots[i]!.compare(tau) <= 0; i++) sign = roots[i]!.signAfter;
  return sign;
}

/**
 * Halves the range until each piece has no root or is monotone, and returns false if that does not happen.
 *
 * About the middle x of a piece of radius r, the polynomial is t₀ + t₁h + … + t₄h⁴ with |h| ≤ r. As x + r ≤ 1, the
 * terms together are at most `size`, and each passes through at most 16 roundings, so `error` covers them as it covers
 * a value. The same goes for the slope, with a factor of 4.
 */
function findSimpleRoots(p: Polynomial, from: number, to: number, roots: Root[], halvings: number): boolean {
  tally.predicates++;
  const c = p.coefficients, x = (from + to) / 2, r = Math.max(x - from, to - x);
  const t0 = Math.abs(p.valueAt(x)), t1 = p.slopeAt(x), t2 = Math.abs(c[2] + x * (3 * c[3] + x * 6 * c[4]));
  const t3 = Math.abs(c[3] + x * 4 * c[4]), t4 = Math.abs(c[4]);
  if (t0 > p.error + r * (Math.abs(t1) + r * (t2 + r * (t3 + r * t4)))) return true;

  const slopeSpread = 4 * p.error + r * (2 * t2 + r * (3 * t3 + r * 4 * t4));
  // A slope that varies by less than a third also makes Newton's method converge.
  if (Math.abs(t1) > 3 * slopeSpread) {
    const before = p.signAt(from), after = p.signAt(to), rising = t1 > 0 ? 1 : -1;
    if (before === 0 && roots.at(-1)?.low !== from) roots.push(new Root(from, from, p, rising));
    else if (after === 0) roots.push(new Root(to, to, p, rising));
    else if (before * after < 0) roots.push(polished(p, from, to, rising * (Math.abs(t1) - slopeSpread)));
    return true;
  }
  return halvings < MOST_HALVINGS && from < x && x < to &&
    findSimpleRoots(p, from, x, roots, halvings + 1) && findSimpleRoots(p, x, to, roots, halvings + 1);
}

/** The root of a monotone piece. By the mean value theorem it is within |p(x)| ÷ the least slope of any x there. */
function polished(p: Polynomial, from: number, to: number, leastSlope: number): Root {
  let x = (from + to) / 2, value = p.valueAt(x);
  for (let step = 0; step < NEWTON_STEPS && Math.abs(value) > p.error; step++) {
    x = Math.min(to, Math.max(from, x - value / p.slopeAt(x)));
    value = p.valueAt(x);
  }
  const radius = 2 * (Math.abs(value) + p.error) / Math.abs(leastSlope) + Number.EPSILON * x + UNDERFLOW;
  return new Root(Math.max(from, x - radius), Math.min(to, x + radius), p, leastSlope > 0 ? 1 : -1);
}

/** Puts doubles closely round a root that BigInt has isolated. */
function enclosed(polynomial: Polynomial, root: Algebraic): Root {
  for (let step = 0; step < 52 && !root.isDyadic; step++) root.narrow();
  const low = root.low.over(Dyadic.ONE), high = root.high.over(Dyadic.ONE);
  const sign = signJustAfter(polynomial.exact, root.high);
  if (root.isDyadic && Dyadic.of(low).compare(root.low) === 0) return new Root(low, low, polynomial, sign, root);
  const slack = ROUNDING * high + UNDERFLOW;
  return new Root(Math.max(0, low - slack), Math.min(1, high + slack), polynomial, sign, root);
}
