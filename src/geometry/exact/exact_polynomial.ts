import type { Sign } from "../types.ts";
import { Dyadic } from "./dyadic.ts";

/** Coefficients, the constant first. The last is not zero, so the zero polynomial has none. */
export type ExactPolynomial = readonly Dyadic[];

/** The polynomial with these coefficients, of which the last may be zero. */
export function trimmed(coefficients: Dyadic[]): ExactPolynomial {
  while (coefficients.at(-1)?.sign === 0) coefficients.pop();
  return coefficients;
}

/** p(x). */
export function valueAt(p: ExactPolynomial, x: Dyadic): Dyadic {
  return p.reduceRight((sum, coefficient) => sum.times(x).plus(coefficient), Dyadic.ZERO);
}

/** The sign of p just beyond x: that of its first derivative, the 0th included, which is not zero there. */
export function signJustAfter(p: ExactPolynomial, x: Dyadic): Sign {
  if (p.length === 0) return 0;
  return valueAt(p, x).sign || signJustAfter(derivative(p), x);
}

/** p′. */
export function derivative(p: ExactPolynomial): ExactPolynomial {
  return p.slice(1).map((coefficient, i) => coefficient.times(Dyadic.of(i + 1)));
}

/** p · q. */
export function product(p: ExactPolynomial, q: ExactPolynomial): ExactPolynomial {
  const result: Dyadic[] = [];
  p.forEach((a, i) => q.forEach((b, j) => result[i + j] = a.times(b).plus(result[i + j] ?? Dyadic.ZERO)));
  return result;
}

/** p − q. */
export function difference(p: ExactPolynomial, q: ExactPolynomial): ExactPolynomial {
  const longer = p.length >= q.length ? p : q;
  return trimmed(longer.map((_, i) => (p[i] ?? Dyadic.ZERO).minus(q[i] ?? Dyadic.ZERO)));
}

/** Divides a positive multiple of p by q, so that no coefficient needs dividing and all signs are kept. */
export function divide(
  p: ExactPolynomial,
  q: ExactPolynomial,
): { quotient: ExactPolynomial; remainder: ExactPolynomial } {
  const lead = q.at(-1)!, scale = [lead.sign > 0 ? lead : lead.negated()];
  let quotient: ExactPolynomial = [], remainder = p;
  while (remainder.length >= q.length) {
    const top = remainder.at(-1)!, zeros = new Array<Dyadic>(remainder.length - q.length).fill(Dyadic.ZERO);
    const term = [...zeros, lead.sign > 0 ? top : top.negated()];
    quotient = difference(product(quotient, scale), difference([], term));
    remainder = difference(product(remainder, scale), product(term, q));
  }
  return { quotient, remainder };
}

/** A polynomial whose roots are those that p and q share. */
export function commonDivisor(p: ExactPolynomial, q: ExactPolynomial): ExactPolynomial {
  if (q.length === 1) return q;
  return q.length === 0 ? p : commonDivisor(q, divide(p, q).remainder);
}
