import type { Sign } from "../types.ts";
import type { Dyadic } from "./dyadic.ts";
import { commonDivisor, derivative, difference, divide, type ExactPolynomial, valueAt } from "./exact_polynomial.ts";

/** A real algebraic number: the only root of a polynomial in a closed interval, where it is a simple root. */
export class Algebraic {
  low: Dyadic;
  high: Dyadic;
  readonly #polynomial: ExactPolynomial;
  readonly #signBefore: Sign;

  constructor(polynomial: ExactPolynomial, low: Dyadic, high: Dyadic) {
    this.#polynomial = polynomial;
    this.#signBefore = valueAt(polynomial, low).sign;
    this.high = this.#signBefore === 0 ? low : high;
    this.low = valueAt(polynomial, this.high).sign === 0 ? this.high : low;
  }

  /** Whether the interval has shrunk to the number itself. */
  get isDyadic(): boolean {
    return this.low === this.high;
  }

  /** Keeps the half of the interval that holds the number. */
  narrow(): void {
    if (this.isDyadic) return;
    const middle = this.low.plus(this.high).halved(), sign = valueAt(this.#polynomial, middle).sign;
    if (sign === 0 || sign === this.#signBefore) this.low = middle;
    if (sign !== this.#signBefore) this.high = middle;
  }

  /** The sign of `this - other`. */
  compare(other: Algebraic): Sign {
    if (this.#compareIntervals(other) === 0 && this.#equals(other)) return 0;
    while (this.#compareIntervals(other) === 0) {
      this.narrow();
      other.narrow();
    }
    return this.#compareIntervals(other);
  }

  #compareIntervals(other: Algebraic): Sign {
    if (this.high.compare(other.low) < 0) return -1;
    return this.low.compare(other.high) > 0 ? 1 : 0;
  }

  /** The common divisor has at most one root where the intervals overlap, a simple one, so its signs there tell. */
  #equals(other: Algebraic): boolean {
    const low = this.low.compare(other.low) > 0 ? this.low : other.low;
    const high = this.high.compare(other.high) < 0 ? this.high : other.high;
    const divisor = commonDivisor(this.#polynomial, other.#polynomial);
    return valueAt(divisor, low).sign * valueAt(divisor, high).sign <= 0;
  }
}

/** The distinct roots, in order, of a polynomial that is not zero, from `low` to `high` inclusive. */
export function isolateRoots(polynomial: ExactPolynomial, low: Dyadic, high: Dyadic): Algebraic[] {
  if (polynomial.length <= 1) return [];
  const squareFree = divide(polynomial, commonDivisor(polynomial, derivative(polynomial))).quotient;
  const chain = sturmChain(squareFree), isRoot = (x: Dyadic): boolean => valueAt(squareFree, x).sign === 0;
  const after = (from: Dyadic, to: Dyadic): Algebraic[] => {
    const count = signChanges(chain, from) - signChanges(chain, to);
    if (count === 0) return [];
    if (count === 1 && !isRoot(from)) return [new Algebraic(squareFree, from, to)];
    const middle = from.plus(to).halved();
    return [...after(from, middle), ...after(middle, to)];
  };
  return [...isRoot(low) ? [new Algebraic(squareFree, low, low)] : [], ...after(low, high)];
}

/** By Sturm's theorem, the chain loses one change of sign between a and b for each root in (a, b]. */
function sturmChain(squareFree: ExactPolynomial): ExactPolynomial[] {
  const chain = [squareFree, derivative(squareFree)];
  while (chain.at(-1)!.length > 1) chain.push(difference([], divide(chain.at(-2)!, chain.at(-1)!).remainder));
  return chain;
}

function signChanges(chain: readonly ExactPolynomial[], x: Dyadic): number {
  const signs = chain.map((p) => valueAt(p, x).sign).filter((sign) => sign !== 0);
  return signs.filter((sign, i) => i > 0 && sign !== signs[i - 1]).length;
}
