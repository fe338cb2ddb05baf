import type { Sign } from "../types.ts";
import { Algebraic } from "./algebraic.ts";
import { Dyadic } from "./dyadic.ts";
import { tally } from "./filter.ts";
import type { Polynomial } from "./polynomial.ts";

/** A value of τ that is known exactly: a double, or the root of a polynomial that lies between two doubles. */
export class Root {
  #exact: Algebraic | undefined;
  /** A root that was found to be the same number, so that BigInt is asked only once. */
  #alias: Root | undefined;

  /**
   * @param signAfter The polynomial's sign just after the root.
   * @param exact Needed unless the polynomial has one root from `low` to `high`, and that is simple.
   */
  constructor(
    readonly low: number,
    readonly high: number,
    readonly polynomial?: Polynomial,
    readonly signAfter: Sign = 0,
    exact?: Algebraic,
  ) {
    this.#exact = exact;
  }

  /** A double, to be compared with roots. */
  static at(tau: number): Root {
    return new Root(tau, tau);
  }

  /** Rounded. */
  get value(): number {
    return (this.low + this.high) / 2;
  }

  /** The exact sign of `this - other`. */
  compare(other: Root): Sign {
    tally.predicates++;
    if (this.high < other.low) return -1;
    if (this.low > other.high) return 1;
    const mine = this.#representative(), theirs = other.#representative();
    if (mine === theirs || (this.low === this.high && other.low === other.high)) return 0;
    tally.fallbacks++;
    const sign = mine.#algebraic().compare(theirs.#algebraic());
    if (sign === 0) mine.#alias = theirs;
    return sign;
  }

  /** Whether doubles alone leave it open that the two are equal. */
  mayEqual(other: Root): boolean {
    return this.low <= other.high && other.low <= this.high;
  }

  /** Records that two roots are the same number by their construction. */
  identify(other: Root): void {
    const mine = this.#representative(), theirs = other.#representative();
    if (mine !== theirs) mine.#alias = theirs;
  }

  #representative(): Root {
    return this.#alias === undefined ? this : this.#alias.#representative();
  }

  #algebraic(): Algebraic {
    if (this.#exact !== undefined) return this.#exact;
    const low = Dyadic.of(this.low);
    return this.#exact = this.low === this.high
      ? new Algebraic([low.negated(), Dyadic.ONE], low, low)
      : new Algebraic(this.polynomial!.exact, low, Dyadic.of(this.high));
  }
}
