import type { Sign } from "../types.ts";
import { Dyadic } from "./dyadic.ts";
import { commonDivisor, derivative, divide, type ExactPolynomial, valueAt } from "./exact_polynomial.ts";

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
  const divisor = commonDivisor(polynomial, derivative(polynomial));
  const squareFree = divisor.length === 1 ? polynomial : divide(polynomial, divisor).quotient;
  const piece = stretched(shifted(squareFree, low), high.minus(low));
  const roots = piece[0]!.sign === 0 ? [new Algebraic(squareFree, low, low)] : [];
  // Each piece is the polynomial over (from, to], moved to (0, 1]. Roots can be thousands of halvings apart.
  for (const pending = [{ from: low, to: high, piece }]; pending.length > 0;) {
    const { from, to, piece } = pending.pop()!;
    // The positive roots of this are 1/x − 1 for the piece's roots x. By Descartes' rule, 0 or 1 changes count them.
    const signs = shifted(piece.toReversed(), Dyadic.ONE).map(({ sign }) => sign), changes = signChanges(signs);
    if (changes === 0) {
      if (signs[0] === 0) roots.push(new Algebraic(squareFree, to, to));
    } else if (changes === 1 && signs[0] !== 0 && signs.at(-1) !== 0) roots.push(new Algebraic(squareFree, from, to));
    else {
      const middle = from.plus(to).halved(), left = stretched(piece, Dyadic.ONE.halved());
      pending.push({ from: middle, to, piece: shifted(left, Dyadic.ONE) }, { from, to: middle, piece: left });
    }
  }
  return roots;
}

/** p(x + shift). */
function shifted(p: ExactPolynomial, shift: Dyadic): ExactPolynomial {
  const result = [...p];
  for (let done = 0; done < p.length - 1; done++) {
    for (let i = p.length - 2; i >= done; i--) result[i] = result[i]!.plus(result[i + 1]!.times(shift));
  }
  return result;
}

/** p(factor · x). */
function stretched(p: ExactPolynomial, factor: Dyadic): ExactPolynomial {
  let power = Dyadic.ONE;
  return p.map((coefficient, i) => i === 0 ? coefficient : coefficient.times(power = power.times(factor)));
}

function signChanges(signs: readonly Sign[]): number {
  return signs.filter((sign) => sign !== 0).filter((sign, i, all) => i > 0 && sign !== all[i - 1]).length;
}
