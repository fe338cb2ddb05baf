import type { Point } from "../../../geometry/types.ts";
import type { Random } from "../../../support/random.ts";
import type { Layer } from "./layer.ts";

/** A free cell of a layer: a polygon with holes. Its measures are rounded, and only guide the sampling. */
export class LayerCell {
  /** Its loops in the layer's boundary, the outer one first. */
  readonly loops: number[];
  area: number;
  readonly minX: number;
  readonly minY: number;
  readonly maxX: number;
  readonly maxY: number;

  constructor(readonly layer: Layer, outerLoop: number) {
    const { x, y, loopStarts } = layer.boundary;
    let minX = Infinity, minY = Infinity, maxX = -Infinity, maxY = -Infinity;
    for (let i = loopStarts[outerLoop]!; i < loopStarts[outerLoop + 1]!; i++) {
      minX = Math.min(minX, x[i]!);
      minY = Math.min(minY, y[i]!);
      maxX = Math.max(maxX, x[i]!);
      maxY = Math.max(maxY, y[i]!);
    }
    this.minX = minX;
    this.minY = minY;
    this.maxX = maxX;
    this.maxY = maxY;
    this.loops = [outerLoop];
    this.area = this.#clockwiseArea(outerLoop);
  }

  addHole(loop: number): void {
    this.loops.push(loop);
    this.area += this.#clockwiseArea(loop);
  }

  /** The distance between its box and another cell's, along the axis on which they are farther apart. */
  boxDistance(other: LayerCell): number {
    return Math.max(0, this.minX - other.maxX, other.minX - this.maxX, this.minY - other.maxY, other.minY - this.maxY);
  }

  /** Its edges, which are also its vertices, in the layer's boundary. */
  edges(): number[] {
    const { loopStarts } = this.layer.boundary, edges: number[] = [];
    for (const loop of this.loops) for (let i = loopStarts[loop]!; i < loopStarts[loop + 1]!; i++) edges.push(i);
    return edges;
  }

  /** Its loops as rings of points. */
  rings(): Point[][] {
    const { x, y, loopStarts } = this.layer.boundary;
    return this.loops.map((loop) => {
      const start = loopStarts[loop]!;
      return Array.from({ length: loopStarts[loop + 1]! - start }, (_, i): Point => [x[start + i]!, y[start + i]!]);
    });
  }

  /**
   * A random point: uniform in height, and then uniform in the cell's chords at that height. Unlike throwing points at
   * its box, this takes one try however thin the cell is.
   */
  randomPoint(random: Random): Point {
    const height = random.between(this.minY, this.maxY), ends = this.chordsAt(height);
    let left = 0;
    for (let i = 0; i < ends.length; i += 2) left += ends[i + 1]! - ends[i]!;
    left *= random.next();
    for (let i = 0; i < ends.length; i += 2) {
      if (left <= ends[i + 1]! - ends[i]!) return [ends[i]! + left, height];
      left -= ends[i + 1]! - ends[i]!;
    }
    return [(this.minX + this.maxX) / 2, height];
  }

  /** The x at which the cell begins and ends, in pairs from left to right, along a horizontal line. */
  chordsAt(height: number): number[] {
    const { x, y, next, index } = this.layer.boundary, ends: number[] = [];
    for (let i = 0, count = index.search(this.minX, height, this.maxX, height); i < count; i++) {
      const from = index.found[i]!, to = next[from]!;
      if (y[from]! > height === y[to]! > height || this.layer.cellOfEdge(from) !== this) continue;
      ends.push(x[from]! + (height - y[from]!) / (y[to]! - y[from]!) * (x[to]! - x[from]!));
    }
    return ends.sort((a, b) => a - b);
  }

  /** Measured from the loop's first vertex, which keeps its digits far from the origin. */
  #clockwiseArea(loop: number): number {
    const { x, y, loopStarts } = this.layer.boundary, start = loopStarts[loop]!;
    let doubled = 0;
    for (let i = start + 2; i < loopStarts[loop + 1]!; i++) {
      doubled += (x[i]! - x[start]!) * (y[i - 1]! - y[start]!) - (y[i]! - y[start]!) * (x[i - 1]! - x[start]!);
    }
    return doubled / 2;
  }
}
