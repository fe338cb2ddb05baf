import { BoxTree } from "../../../geometry/box_tree.ts";
import type { Point } from "../../../geometry/types.ts";
import type { Loop } from "./loops.ts";
import type { Plane } from "./plane.ts";
import { NONE, Site } from "./site.ts";

/** Where a site lies among the loops. */
export interface Surroundings {
  /** The loops that have it strictly inside. */
  readonly around: number[];
  /** The loops that pass through it. */
  readonly through: number[];
}

/** The loops of a layer's free cells, on flat arrays. Edge `i` runs from vertex `i` to `next[i]`, its cell on the right. */
export class Boundary {
  /** Rounded. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly next: Int32Array;
  readonly previous: Int32Array;
  readonly loopOf: Int32Array;
  /** The first vertex of each loop, and then the number of vertices. */
  readonly loopStarts: number[] = [0];
  /** The boxes of the exact edges. */
  readonly index: BoxTree;
  readonly #plane: Plane;
  readonly #errors: Float64Array;
  readonly #lines: Int32Array;

  constructor(plane: Plane, loops: readonly Loop[]) {
    for (const { sites } of loops) this.loopStarts.push(this.loopStarts.at(-1)! + sites.length);
    const count = this.loopStarts.at(-1)!;
    this.#plane = plane;
    // One buffer is much cheaper to make and to free than eight.
    const buffer = new ArrayBuffer(72 * count), boxes = new Float64Array(buffer, 0, 4 * count);
    this.x = new Float64Array(buffer, 32 * count, count);
    this.y = new Float64Array(buffer, 40 * count, count);
    this.#errors = new Float64Array(buffer, 48 * count, count);
    this.next = new Int32Array(buffer, 56 * count, count);
    this.previous = new Int32Array(buffer, 60 * count, count);
    this.loopOf = new Int32Array(buffer, 64 * count, count);
    this.#lines = new Int32Array(buffer, 68 * count, count);
    for (let loop = 0; loop < loops.length; loop++) {
      const { sites, lines } = loops[loop]!, start = this.loopStarts[loop]!;
      for (let i = 0; i < sites.length; i++) {
        const after = i + 1 < sites.length ? i + 1 : 0, from = sites[i]!, to = sites[after]!, vertex = start + i;
        this.x[vertex] = from.x;
        this.y[vertex] = from.y;
        this.#errors[vertex] = from.error;
        this.#lines[vertex] = lines[i]!;
        this.loopOf[vertex] = loop;
        this.next[vertex] = start + after;
        this.previous[start + after] = vertex;
        const error = from.error + to.error;
        boxes[4 * vertex] = Math.min(from.x, to.x) - error;
        boxes[4 * vertex + 1] = Math.min(from.y, to.y) - error;
        boxes[4 * vertex + 2] = Math.max(from.x, to.x) + error;
        boxes[4 * vertex + 3] = Math.max(from.y, to.y) + error;
      }
    }
    this.index = new BoxTree(boxes);
  }

  /** Exact, by the parity of the edges that the ray towards +x crosses. It looks only at the loops that `counts`. */
  surroundings(site: Site, counts?: (loop: number) => boolean): Surroundings {
    const { index } = this, { x, y } = site, error = 2 * site.error, around: number[] = [], through: number[] = [];
    for (let i = 0, count = index.search(x - error, y - error, Infinity, y + error); i < count; i++) {
      const from = index.found[i]!, to = this.next[from]!, loop = this.loopOf[from]!;
      if (counts !== undefined && !counts(loop)) continue;
      const fromHeight = this.#compare(1, from, site), toHeight = this.#compare(1, to, site);
      if (fromHeight === toHeight) {
        if (fromHeight === 0 && this.#compare(0, from, site) !== this.#compare(0, to, site)) through.push(loop);
        continue;
      }
      const side = this.#plane.side(this.#lines[from]!, site);
      if (side === 0) through.push(loop);
      else if (fromHeight > 0 !== toHeight > 0 && side > 0 === toHeight > 0) toggle(around, loop);
    }
    return { around: through.length === 0 ? around : around.filter((loop) => !through.includes(loop)), through };
  }

  /** Puts the edges that meet a segment's box into `index.found`, and returns their number. */
  findEdgesNear([x0, y0]: Point, [x1, y1]: Point): number {
    return this.index.search(Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1));
  }

  /** A vertex to within eight margins in each coordinate, however sharp it is, and no farther out than the frame. */
  closeVertex(vertex: number): Point {
    const { margin, confine, bounds: { min, max } } = this.#plane.stage.workspace;
    const [x, y] = this.#errors[vertex]! <= 8 * margin
      ? [this.x[vertex]!, this.y[vertex]!]
      : this.#plane.roundedCrossing(this.#lines[this.previous[vertex]!]!, this.#lines[vertex]!);
    if (confine === "body") return [x, y];
    return [Math.min(max[0], Math.max(min[0], x)), Math.min(max[1], Math.max(min[1], y))];
  }

  /** Whether the cell's angle at a vertex is more than a half turn, so that paths bend round it. */
  isReflex(vertex: number): boolean {
    return this.#plane.turn(this.#lines[this.previous[vertex]!]!, this.#lines[vertex]!) > 0;
  }

  /**
   * Whether an edge lies along the bounds of the reference point, to within rounding. A path may touch those. The edge's
   * line doesn't tell, since a contact and the frame make one edge where they are in line.
   */
  isOnFrame(edge: number): boolean {
    const { confine, bounds: { min, max } } = this.#plane.stage.workspace, end = this.next[edge]!;
    const isAt = (values: Float64Array, level: number): boolean =>
      Math.abs(values[edge]! - level) <= this.#errors[edge]! && Math.abs(values[end]! - level) <= this.#errors[end]!;
    return confine === "reference" &&
      (isAt(this.x, min[0]) || isAt(this.x, max[0]) || isAt(this.y, min[1]) || isAt(this.y, max[1]));
  }

  /** An edge's direction, of length 1. It comes from the edge's line, so it is sound however short the edge is. */
  headingOf(edge: number): Point {
    const dx = this.#plane.dx(this.#lines[edge]!), dy = this.#plane.dy(this.#lines[edge]!);
    const length = Math.sqrt(dx * dx + dy * dy);
    return [dx / length, dy / length];
  }

  #compare(axis: 0 | 1, vertex: number, site: Site): number {
    const before = this.#lines[this.previous[vertex]!]!, after = this.#lines[vertex]!;
    const own = new Site(this.x[vertex]!, this.y[vertex]!, this.#errors[vertex]!, NONE, before, after);
    return this.#plane.compare(axis, own, site);
  }
}

function toggle(members: number[], member: number): void {
  const at = members.indexOf(member);
  if (at < 0) members.push(member);
  else {
    members[at] = members.at(-1)!;
    members.pop();
  }
}
