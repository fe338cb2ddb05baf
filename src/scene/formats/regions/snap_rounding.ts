// Cuts edges between points of the integer grid until they meet only at their ends, by Greene, Yao and Hobby's snap
// rounding: the unit square round each corner and each crossing is hot, and an edge is led through the centre of every
// hot square that it meets. No edge moves by more than a step, and no new crossing comes of it.
import { BoxTree } from "../../../geometry/box_tree.ts";
import { orientation } from "../../../geometry/orientation.ts";
import { turnAt } from "../../../geometry/ring.ts";
import type { Point } from "../../../geometry/types.ts";
import { compare, straddles } from "../../polygon_sweep.ts";
import type { Allowance } from "./allowance.ts";

/** An edge, with all that run along it. Equal points are one object. */
export interface Edge {
  /** The end with the lower x, or else with the lower y. */
  readonly first: Point;
  readonly last: Point;
  /** For each of two operands, how much its winding number grows from below the edge to above it. */
  readonly steps: [number, number];
  /** Whether an open line runs along it. */
  isLine: boolean;
}

/** Edges, of which those with the same ends are one. */
export class Edges {
  readonly #points = new Map<number, Map<number, Point>>();
  readonly #byEnds = new Map<Point, Map<Point, Edge>>();

  add(from: Point, to: Point, steps: readonly [number, number], isLine: boolean): void {
    const sign = -Math.sign(compare(from, to));
    if (sign === 0) return;
    const first = this.#point(sign > 0 ? from : to), last = this.#point(sign > 0 ? to : from);
    const edge = entryOf(
      entryOf(this.#byEnds, first, () => new Map()),
      last,
      (): Edge => ({ first, last, steps: [0, 0], isLine }),
    );
    edge.steps[0] += sign * steps[0];
    edge.steps[1] += sign * steps[1];
    edge.isLine ||= isLine;
  }

  /** Without those that cancel. Of a fan of triangles only its rim is left. */
  list(): Edge[] {
    return [...this.#byEnds.values()].flatMap((edges) => [...edges.values()])
      .filter(({ steps, isLine }) => isLine || steps[0] !== 0 || steps[1] !== 0);
  }

  #point(point: Point): Point {
    return entryOf(entryOf(this.#points, point[0], () => new Map()), point[1], () => point);
  }
}

/**
 * The pieces of the edges, which meet only at their ends.
 * @throws ShapeFault if they are too tangled for the allowance.
 */
export function snapRounded(edges: readonly Edge[], allowance: Allowance): Edge[] {
  if (edges.length === 0) return [];
  const tree = new BoxTree(boxesOf(edges)), hot = new Set(edges.flatMap(({ first, last }) => [first, last]));
  allowance.earn(edges.length);
  function* within([ax, ay]: Point, [bx, by]: Point): Generator<number> {
    const count = tree.search(ax, Math.min(ay, by), bx, Math.max(ay, by));
    allowance.spendOnNearPairs(count);
    for (let i = 0; i < count; i++) yield tree.found[i]!;
  }
  for (const [i, edge] of edges.entries()) {
    for (const j of within(edge.first, edge.last)) {
      if (j <= i || !straddles(edge, edges[j]!) || !straddles(edges[j]!, edge)) continue;
      allowance.spendOnCrossing();
      hot.add(crossingOf(edge, edges[j]!));
    }
  }
  const stops = edges.map((): Point[] => []), pieces = new Edges();
  for (const centre of new Map([...hot].map((point) => [`${point[0]} ${point[1]}`, point])).values()) {
    for (const i of within(centre, centre)) if (meetsSquare(edges[i]!, centre)) stops[i]!.push(centre);
  }
  for (const [i, { first, last, steps, isLine }] of edges.entries()) {
    const rise = last[1] < first[1] ? -1 : 1, route = stops[i]!.sort((a, b) => a[0] - b[0] || rise * (a[1] - b[1]));
    for (let k = 1; k < route.length; k++) pieces.add(route[k - 1]!, route[k]!, steps, isLine);
  }
  return pieces.list();
}

function boxesOf(edges: readonly Edge[]): Float64Array {
  const boxes = new Float64Array(4 * edges.length);
  for (const [i, { first: [ax, ay], last: [bx, by] }] of edges.entries()) {
    boxes.set([ax, Math.min(ay, by), bx, Math.max(ay, by)], 4 * i);
  }
  return boxes;
}

/** For a centre within the edge's box. Of its corners a square has only the lower left one, as rounding halves up does. */
function meetsSquare({ first, last }: Edge, centre: Point): boolean {
  if (turnAt(first, last, centre) === 0) return true;
  const side = (dx: number, dy: number): number =>
    orientation(first[0], first[1], last[0], last[1], centre[0] + dx, centre[1] + dy);
  const lowerLeft = side(-0.5, -0.5);
  return lowerLeft === 0 || lowerLeft * side(0.5, 0.5) < 0 || side(-0.5, 0.5) * side(0.5, -0.5) < 0;
}

/** The centre of the square that holds the exact crossing. */
function crossingOf(edge: Edge, other: Edge): Point {
  const [ax = 0n, ay = 0n, bx = 0n, by = 0n, cx = 0n, cy = 0n, dx = 0n, dy = 0n] = [edge, other]
    .flatMap(({ first, last }) => [...first, ...last]).map(BigInt);
  const cross = (bx - ax) * (dy - cy) - (by - ay) * (dx - cx), sign = cross < 0n ? -1n : 1n;
  const whole = sign * cross, part = sign * ((cx - ax) * (dy - cy) - (cy - ay) * (dx - cx));
  const along = (from: bigint, to: bigint): number => {
    const doubled = 2n * part * (to - from) + whole;
    return Number(from + doubled / (2n * whole) - (doubled % (2n * whole) < 0n ? 1n : 0n));
  };
  return [along(ax, bx), along(ay, by)];
}

function entryOf<Key, Value>(map: Map<Key, Value>, key: Key, make: () => NoInfer<Value>): Value {
  return map.get(key) ?? map.set(key, make()).get(key)!;
}
