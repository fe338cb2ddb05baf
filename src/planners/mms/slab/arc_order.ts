import type { Root } from "../../../geometry/exact/root.ts";
import { signAfter, signChart } from "../../../geometry/exact/sign_chart.ts";
import type { Arc, ArcEnd } from "./arc.ts";
import type { Patch } from "./patch.ts";

/** A τ, strictly between the ends of both, at which two arcs cross or touch. */
export interface Crossing {
  readonly tau: Root;
  readonly first: Arc;
  readonly second: Arc;
}

/** Which of two arcs is the higher, as a sweep moves through τ. Each pair is analysed once (the paper's Appendix A). */
export class ArcOrder {
  readonly crossings: Crossing[] = [];
  readonly #count: number;
  /** For the pairs that come near each other: the sign of the second's α less the first's, where the sweep now is. */
  readonly #rises = new Map<number, number>();

  constructor(arcs: readonly Arc[], patch: Patch) {
    this.#count = arcs.length;
    const upwards = arcs.toSorted((a, b) => a.lowest - b.lowest);
    for (let i = 0; i < upwards.length; i++) {
      const a = upwards[i]!;
      for (let j = i + 1; j < upwards.length && upwards[j]!.lowest <= a.highest; j++) {
        const b = upwards[j]!;
        if (a.id < b.id) this.#analyse(a, b, patch);
        else this.#analyse(b, a, patch);
      }
    }
  }

  /** How many pairs were analysed. */
  get pairs(): number {
    return this.#rises.size;
  }

  /** Moves the sweep past a crossing. */
  pass({ tau, first, second }: Crossing): void {
    this.#rises.set(this.#key(first, second), tau.signAfter);
  }

  /** Of arcs that coincide, those that are free below come first, so that the empty gap between them looks solid. */
  isBelow(a: Arc, b: Arc): boolean {
    if (a.id > b.id) return !this.isBelow(b, a);
    const rise = this.#rises.get(this.#key(a, b)) ?? b.lowest - a.lowest;
    return rise > 0 || (rise === 0 && (b.isFreeAbove || !a.isFreeAbove));
  }

  #analyse(first: Arc, second: Arc, patch: Patch): void {
    if (first.start.tau.compare(second.end.tau) >= 0 || second.start.tau.compare(first.end.tau) >= 0) return;
    const start = first.start.tau.compare(second.start.tau) > 0 ? first.start.tau : second.start.tau;
    const end = first.end.tau.compare(second.end.tau) < 0 ? first.end.tau : second.end.tau;
    const chart = signChart(first.curve.riseTo(second.curve), patch.firstTau, patch.lastTau);
    recognise(chart.roots, first.start, second.start);
    recognise(chart.roots, first.end, second.end);
    this.#rises.set(this.#key(first, second), signAfter(chart, start));
    for (const tau of chart.roots) {
      if (start.compare(tau) < 0 && tau.compare(end) < 0) this.crossings.push({ tau, first, second });
    }
  }

  #key(first: Arc, second: Arc): number {
    return first.id * this.#count + second.id;
  }
}

/** Where two arcs end in one point, their quartic has a root. If only one of its roots is near, it is that one. */
function recognise(roots: readonly Root[], a: ArcEnd, b: ArcEnd): void {
  if (a.tau !== b.tau || a.anchor !== a.tau || b.anchor !== b.tau) return;
  const near = roots.filter((root) => root.mayEqual(a.tau));
  if (near.length === 1) near[0]!.identify(a.tau);
}
