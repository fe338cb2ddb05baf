import type { Sign } from "../types.ts";
import { Dyadic } from "./dyadic.ts";
import { difference, type ExactPolynomial, product, trimmed, valueAt } from "./exact_polynomial.ts";
import { ROUNDING, tally, UNDERFLOW } from "./filter.ts";

/** Rounded coefficients, the constant first. */
export type Coefficients = readonly [number, number, number, number, number];

/** A polynomial of degree 4 at most, for use on [0, 1]: rounded coefficients, and the exact ones on demand. */
export class Polynomial {
  readonly coefficients: Coefficients;
  /** The sum of the coefficients' sizes, which bounds the value. Four times it bounds the slope. */
  readonly size: number;
  /**
   * Bounds the error of a computed value: the errors of the coefficients, since no power of τ exceeds 1, and the 8
   * roundings of Horner's rule, which add 8u · `size`. Four times it bounds the error of a computed slope.
   */
  readonly error: number;
  readonly #computeExact: () => ExactPolynomial;
  #exact: ExactPolynomial | undefined;
  #knownRoots: number[] | undefined;

  /** @param coefficientError Bounds the sum of the errors of the coefficients. */
  constructor(coefficients: Coefficients, coefficientError: number, computeExact: () => ExactPolynomial) {
    this.coefficients = coefficients;
    this.size = Math.abs(coefficients[0]) + Math.abs(coefficients[1]) + Math.abs(coefficients[2]) +
      Math.abs(coefficients[3]) + Math.abs(coefficients[4]);
    this.error = coefficientError + ROUNDING * this.size + UNDERFLOW;
    this.#computeExact = computeExact;
  }

  /** The polynomial that has this value everywhere. */
  static constant(value: number): Polynomial {
    return new Polynomial([value, 0, 0, 0, 0], 0, () => trimmed([Dyadic.of(value)]));
  }

  /**
   * a·b − c·d, for polynomials of degree 2 at most. A product errs by each factor's error times the other's exact size.
   * Its own 6 roundings add 6u times both sizes, for which each factor's `error` has room.
   */
  static determinant(a: Polynomial, b: Polynomial, c: Polynomial, d: Polynomial): Polynomial {
    const p = a.coefficients, q = b.coefficients, r = c.coefficients, s = d.coefficients;
    return new Polynomial(
      [
        p[0] * q[0] - r[0] * s[0],
        p[0] * q[1] + p[1] * q[0] - (r[0] * s[1] + r[1] * s[0]),
        p[0] * q[2] + p[1] * q[1] + p[2] * q[0] - (r[0] * s[2] + r[1] * s[1] + r[2] * s[0]),
        p[1] * q[2] + p[2] * q[1] - (r[1] * s[2] + r[2] * s[1]),
        p[2] * q[2] - r[2] * s[2],
      ],
      a.error * (b.size + b.error) + b.error * a.size + c.error * (d.size + d.error) + d.error * c.size,
      () => difference(product(a.exact, b.exact), product(c.exact, d.exact)),
    );
  }

  get exact(): ExactPolynomial {
    return this.#exact ??= this.#computeExact();
  }

  /** The value, to within `error`. */
  valueAt(tau: number): number {
    const c = this.coefficients;
    return c[0] + tau * (c[1] + tau * (c[2] + tau * (c[3] + tau * c[4])));
  }

  /** The derivative's value, to within 4 · `error`. */
  slopeAt(tau: number): number {
    const c = this.coefficients;
    return c[1] + tau * (2 * c[2] + tau * (3 * c[3] + tau * 4 * c[4]));
  }

  /** The exact sign of the value. */
  signAt(tau: number): Sign {
    tally.predicates++;
    const value = this.valueAt(tau);
    if (Math.abs(value) > this.error) return value > 0 ? 1 : -1;
    if (this.#knownRoots?.includes(tau)) return 0;
    tally.fallbacks++;
    return valueAt(this.exact, Dyadic.of(tau)).sign;
  }

  /** Records that the value at τ is zero by construction, which spares `signAt` the BigInt. */
  vanishesAt(tau: number): void {
    (this.#knownRoots ??= []).push(tau);
  }

  /** The constant polynomial with the value that this one has at τ. */
  frozenAt(tau: number): Polynomial {
    const computeExact = (): ExactPolynomial => trimmed([valueAt(this.exact, Dyadic.of(tau))]);
    return new Polynomial([this.valueAt(tau), 0, 0, 0, 0], this.error, computeExact);
  }
}
