// Whether rings make a polygon, by Shamos and Hoey's sweep with exact signs. It visits the corners from left to right,
// and upwards where x is equal, and keeps the edges that span the sweep line in order from the lowest up.
import { turnAt } from "../geometry/ring.ts";
import type { Point, Ring } from "../geometry/types.ts";
import { SweepLine } from "./sweep_line.ts";

/** Why rings are no polygon. Ring 0 is the outer one, and ring `i + 1` is hole `i`. */
export interface SweepFault {
  readonly kind: "crosses" | "touches itself" | "outside" | "overlaps a hole";
  readonly ring: number;
  /** The ring that it crosses, which is itself or an earlier one. */
  readonly other?: number;
  readonly near: Point;
}

interface Span {
  /** The end that the sweep meets first. */
  readonly first: Point;
  readonly last: Point;
}

interface Edge extends Span {
  readonly ring: number;
  /** 1 if its ring's inside is above it, and -1 if below. */
  readonly enters: 1 | -1;
  /** How many outer rings, and how many holes, cover the points just above it. */
  outersAbove: number;
  holesAbove: number;
}

/**
 * The leftmost fault of a polygon, or undefined. Each ring must be simple, and the holes must lie apart and inside the
 * outer ring. Different rings may touch.
 * @param rings The outer ring, then the holes: corners only, counterclockwise.
 */
export function sweepForFault(rings: readonly Ring[]): SweepFault | undefined {
  const edges = rings.flatMap(edgesOf).sort((a, b) => compare(a.first, b.first));
  const corners = rings.flat().sort(compare).filter((point, i, all) => i === 0 || compare(all[i - 1]!, point) !== 0);
  const spanning = new SweepLine<Edge>();
  let waiting = 0;
  for (const corner of corners) {
    const { below, through: arriving, above, replace } = spanning.at((edge) => sideOf(edge, corner));
    const leaving = arriving.filter(({ last }) => compare(last, corner) !== 0);
    while (waiting < edges.length && compare(edges[waiting]!.first, corner) === 0) leaving.push(edges[waiting++]!);
    leaving.sort((a, b) => turnAt(corner, b.last, a.last));

    const fault = selfContact([...arriving, ...leaving], corner) ??
      crossing(below, leaving[0] ?? above) ?? crossing(leaving.at(-1), above) ?? strayHole(below, leaving, corner);
    if (fault) return fault;
    replace(leaving);
  }
}

function edgesOf(corners: Ring, ring: number): Edge[] {
  return corners.map((from, i) => {
    const to = corners[(i + 1) % corners.length]!;
    const [first, last, enters] = compare(from, to) < 0 ? [from, to, 1 as const] : [to, from, -1 as const];
    return { first, last, ring, enters, outersAbove: 0, holesAbove: 0 };
  });
}

/** Orders points as the sweep meets them. */
export function compare(a: Point, b: Point): number {
  return a[0] - b[0] || a[1] - b[1];
}

function sideOf({ first, last }: Span, point: Point): number {
  return turnAt(first, last, point);
}

/** A simple ring has two spokes at a point, or none. An edge that passes through the point is two spokes. */
function selfContact(spokes: readonly Edge[], near: Point): SweepFault | undefined {
  const rings = spokes.map(({ ring }) => ring).sort((a, b) => a - b);
  const ring = rings.find((ring, i) => ring === rings[i + 2]);
  return ring === undefined ? undefined : { kind: "touches itself", ring, near };
}

function crossing(a: Edge | undefined, b: Edge | undefined): SweepFault | undefined {
  if (!a || !b || !straddles(a, b) || !straddles(b, a)) return undefined;
  return { kind: "crosses", ring: Math.max(a.ring, b.ring), other: Math.min(a.ring, b.ring), near: meetingOf(a, b) };
}

/** Whether an edge has its ends on both sides of another's line. */
export function straddles(edge: Span, line: Span): boolean {
  return sideOf(line, edge.first) * sideOf(line, edge.last) < 0;
}

/** Rounded, and only for the message. */
function meetingOf({ first: [ax, ay], last: [bx, by] }: Edge, { first: [cx, cy], last: [dx, dy] }: Edge): Point {
  const share = ((cx - ax) * (dy - cy) - (cy - ay) * (dx - cx)) / ((bx - ax) * (dy - cy) - (by - ay) * (dx - cx));
  const along = Math.min(1, Math.max(0, share || 0));
  return [ax + along * (bx - ax), ay + along * (by - ay)];
}

/** Counts the rings that cover each wedge between the edges that leave a corner, and finds one with a hole too many. */
function strayHole(below: Edge | undefined, leaving: readonly Edge[], near: Point): SweepFault | undefined {
  let outers = below?.outersAbove ?? 0, holes = below?.holesAbove ?? 0;
  let ring = leaving.find(({ ring }) => ring > 0)?.ring ?? 0;
  for (const [i, edge] of leaving.entries()) {
    if (edge.ring === 0) outers += edge.enters;
    else holes += edge.enters;
    if (edge.ring > 0 && edge.enters > 0) ring = edge.ring;
    edge.outersAbove = outers;
    edge.holesAbove = holes;
    const next = leaving[i + 1], isWedgeEmpty = next !== undefined && sideOf(edge, next.last) === 0;
    if (!isWedgeEmpty && holes > outers) return { kind: outers > 0 ? "overlaps a hole" : "outside", ring, near };
  }
}
