import { turnAt } from "./ring.ts";
import type { Ring } from "./types.ts";

/** The boundary of a solid on flat arrays. Edge `i` runs from vertex `i` to vertex `next[i]`, solid on its left. */
export class Outline {
  readonly rings: readonly Ring[];
  readonly count: number;
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly next: Int32Array;
  readonly previous: Int32Array;
  /** 1 where the solid's angle at the vertex is less than a half turn. Only such a vertex can be first to touch. */
  readonly convex: Uint8Array;
  /** The first vertex of each ring. */
  readonly ringStarts: readonly number[];

  /** @param rings Corners only, each ring with the solid on its left. */
  constructor(rings: readonly Ring[]) {
    this.rings = rings;
    this.count = rings.reduce((sum, ring) => sum + ring.length, 0);
    this.x = new Float64Array(this.count);
    this.y = new Float64Array(this.count);
    this.next = new Int32Array(this.count);
    this.previous = new Int32Array(this.count);
    this.convex = new Uint8Array(this.count);
    const starts: number[] = [];
    let first = 0;
    for (const ring of rings) {
      starts.push(first);
      for (let i = 0; i < ring.length; i++) {
        const before = (i + ring.length - 1) % ring.length, after = (i + 1) % ring.length;
        this.x[first + i] = ring[i]![0];
        this.y[first + i] = ring[i]![1];
        this.previous[first + i] = first + before;
        this.next[first + i] = first + after;
        this.convex[first + i] = turnAt(ring[before]!, ring[i]!, ring[after]!) > 0 ? 1 : 0;
      }
      first += ring.length;
    }
    this.ringStarts = starts;
  }
}
