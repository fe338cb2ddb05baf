// Unions, intersections and differences of regions with corners on the integer grid. All signs are exact.
import { cornersOf, turnAt } from "../../../geometry/ring.ts";
import type { Point, Polygon, Ring } from "../../../geometry/types.ts";
import { compare } from "../../polygon_sweep.ts";
import { SweepLine } from "../../sweep_line.ts";
import type { Allowance } from "./allowance.ts";
import { type Edge, Edges, snapRounded } from "./snap_rounding.ts";

/** Whether a point belongs to the result, by how often each operand winds round it. */
export type Rule = (first: number, second: number) => boolean;

/** An edge, and whether the result lies on each side of it. */
interface Sided extends Edge {
  readonly isInsideBelow: boolean;
  readonly isInsideAbove: boolean;
}

/** The polygons that a rule picks. Their outer rings run counterclockwise and their holes clockwise. */
export function overlay(first: readonly Ring[], second: readonly Ring[], rule: Rule, allowance: Allowance): Polygon[] {
  const border = sided(snapRounded(edgesOf(first, second, []), allowance), rule).filter((edge) =>
    edge.isInsideBelow !== edge.isInsideAbove
  );
  const next = new Map<Sided, Sided>(), under = new Map<Sided, Sided | undefined>();
  sweep(border, (corner, below, arriving, leaving) => {
    // With the inside on its left, the border goes on along the next spoke clockwise.
    const spokes = [...leaving, ...arriving.toReversed()];
    for (const [i, spoke] of spokes.entries()) if (tailOf(spoke) !== corner) next.set(spoke, spokes.at(i - 1)!);
    for (const [i, edge] of leaving.entries()) under.set(edge, leaving[i - 1] ?? below);
  });

  // The sweep meets a ring at its lowest leftmost edge. If that has the inside below it the ring is a hole, in the
  // polygon of the edge under it.
  const loops = simpleLoops(next), owners = new Map<Sided, { outer: Ring; holes: Ring[] }>();
  for (const edge of under.keys()) {
    if (owners.has(edge)) continue;
    const loop = loops.get(edge)!, ring = cornersOf(loop.map(tailOf));
    const polygon = edge.isInsideAbove ? { outer: ring, holes: [] } : owners.get(under.get(edge)!)!;
    if (edge.isInsideBelow) polygon.holes.push(ring);
    for (const each of loop) owners.set(each, polygon);
  }
  return [...new Set(owners.values())];
}

/** The pieces of some segments that neither enter a region nor run along it. */
export function outside(segments: readonly Ring[], region: readonly Ring[], allowance: Allowance): Ring[] {
  return sided(snapRounded(edgesOf(region, [], segments), allowance), (winding) => winding !== 0)
    .filter((edge) => edge.isLine && !edge.isInsideBelow && !edge.isInsideAbove).map((
      { first, last },
    ) => [first, last]);
}

function edgesOf(first: readonly Ring[], second: readonly Ring[], segments: readonly Ring[]): Edge[] {
  const edges = new Edges();
  for (const [rings, steps] of [[first, [1, 0]], [second, [0, 1]]] as const) {
    for (const ring of rings) for (const [i, to] of ring.entries()) edges.add(ring.at(i - 1)!, to, steps, false);
  }
  for (const [from, to] of segments) edges.add(from!, to!, [0, 0], true);
  return edges.list();
}

function sided(edges: readonly Edge[], rule: Rule): Sided[] {
  const windingsAbove = new Map<Edge | undefined, readonly [number, number]>(), result: Sided[] = [];
  sweep(edges, (_, below, __, leaving) => {
    let [a, b] = windingsAbove.get(below) ?? [0, 0];
    for (const edge of leaving) {
      const { first, last, steps, isLine } = edge, isInsideBelow = rule(a, b);
      a += steps[0];
      b += steps[1];
      windingsAbove.set(edge, [a, b]);
      result.push({ first, last, steps, isLine, isInsideBelow, isInsideAbove: rule(a, b) });
    }
  });
  return result;
}

/** Visits the corners from left to right, each with the edge under it and its own edges from the lowest up. */
function sweep<Item extends Edge>(
  edges: readonly Item[],
  visit: (corner: Point, below: Item | undefined, arriving: readonly Item[], leaving: readonly Item[]) => void,
): void {
  const starting = Map.groupBy(edges, ({ first }) => first), spanning = new SweepLine<Item>();
  for (const corner of [...new Set(edges.flatMap(({ first, last }) => [first, last]))].sort(compare)) {
    const { below, through, replace } = spanning.at(({ first, last }) => turnAt(first, last, corner));
    const leaving = (starting.get(corner) ?? []).sort((a, b) => turnAt(corner, b.last, a.last));
    visit(corner, below, through, leaving);
    replace(leaving);
  }
}

/** The loop of each edge. Where the border comes back to a corner, what it ran since is cut off as a loop of its own. */
function simpleLoops(next: ReadonlyMap<Sided, Sided>): Map<Sided, Sided[]> {
  const loops = new Map<Sided, Sided[]>();
  for (const start of next.keys()) {
    const trail: Sided[] = [], placeInTrail = new Map<Point, number>();
    for (let edge = start; !loops.has(edge); edge = next.get(edge)!) {
      placeInTrail.set(tailOf(edge), trail.push(edge) - 1);
      const from = placeInTrail.get(tailOf(next.get(edge)!)), loop = from === undefined ? [] : trail.splice(from);
      for (const each of loop) {
        loops.set(each, loop);
        placeInTrail.delete(tailOf(each));
      }
    }
  }
  return loops;
}

/** Where an edge of the border begins, if it has the inside on its left. */
function tailOf({ first, last, isInsideAbove }: Sided): Point {
  return isInsideAbove ? first : last;
}
