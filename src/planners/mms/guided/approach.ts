import type { Point } from "../../../geometry/types.ts";
import type { Boundary } from "../layer/boundary.ts";
import type { LayerCell } from "../layer/layer_cell.ts";
import { freeShare, nearestShare } from "../layer/rays.ts";

/** A point of a cell's outline, at a share of one of its edges. */
interface OutlinePoint {
  readonly edge: number;
  readonly share: number;
}

/** Where the outlines of two cells, seen along the axis of angles, come nearest. In doubles: it only aims a segment. */
export interface Approach {
  readonly distance: number;
  readonly first: OutlinePoint;
  readonly second: OutlinePoint;
}

/** Where two cells' outlines cross or come nearest, if that is within a range. */
export function closestApproach(first: LayerCell, second: LayerCell, range: number): Approach | undefined {
  const own = first.layer.boundary, other = second.layer.boundary, { x, y, next } = own;
  let best: Approach | undefined, least = range;
  const consider = (edge: number, share: number, otherEdge: number, otherShare: number): void => {
    const dx = along(x, next, edge, share) - along(other.x, other.next, otherEdge, otherShare);
    const dy = along(y, next, edge, share) - along(other.y, other.next, otherEdge, otherShare);
    if (dx * dx + dy * dy >= least * least) return;
    least = Math.sqrt(dx * dx + dy * dy);
    best = { distance: least, first: { edge, share }, second: { edge: otherEdge, share: otherShare } };
  };
  for (const edge of first.edges()) {
    const x0 = x[edge]!, y0 = y[edge]!, x1 = x[next[edge]!]!, y1 = y[next[edge]!]!;
    const minX = Math.min(x0, x1) - least, minY = Math.min(y0, y1) - least;
    const maxX = Math.max(x0, x1) + least, maxY = Math.max(y0, y1) + least;
    if (minX > second.maxX || maxX < second.minX || minY > second.maxY || maxY < second.minY) continue;
    for (let i = 0, count = other.index.search(minX, minY, maxX, maxY); i < count; i++) {
      const otherEdge = other.index.found[i]!;
      if (second.layer.cellOfEdge(otherEdge) !== second) continue;
      const crossing = crossingOf(own, edge, other, otherEdge);
      if (crossing !== undefined) return crossing;
      consider(edge, 0, otherEdge, nearestShare(other, otherEdge, x0, y0));
      consider(edge, nearestShare(own, edge, other.x[otherEdge]!, other.y[otherEdge]!), otherEdge, 0);
    }
  }
  return best;
}

/** A point inside a cell, by a point of its outline: a share of the way across it, or of `depth` if that is less. */
export function inward(cell: LayerCell, { edge, share }: OutlinePoint, depth: number, portion: number): Point {
  const { boundary } = cell.layer, { x, y, next, previous } = boundary;
  const point: Point = [along(x, next, edge, share), along(y, next, edge, share)];
  const before = share === 0 ? previous[edge]! : edge, after = share === 1 ? next[edge]! : edge;
  const [inX, inY] = boundary.headingOf(before), [outX, outY] = boundary.headingOf(after);
  // The normals' sum and the headings' difference both run along the bisector, and they never vanish together.
  const bend = inX * outY - inY * outX > 0 ? 1 : -1;
  const bisectorX = inY + outY + bend * (inX - outX), bisectorY = bend * (inY - outY) - inX - outX;
  const scale = depth / Math.sqrt(bisectorX * bisectorX + bisectorY * bisectorY);
  const reach = portion * scale * freeShare(boundary, point, scale * bisectorX, scale * bisectorY);
  return [point[0] + reach * bisectorX, point[1] + reach * bisectorY];
}

function crossingOf(a: Boundary, edge: number, b: Boundary, otherEdge: number): Approach | undefined {
  const ax = a.x[a.next[edge]!]! - a.x[edge]!, ay = a.y[a.next[edge]!]! - a.y[edge]!;
  const bx = b.x[b.next[otherEdge]!]! - b.x[otherEdge]!, by = b.y[b.next[otherEdge]!]! - b.y[otherEdge]!;
  const dx = b.x[otherEdge]! - a.x[edge]!, dy = b.y[otherEdge]! - a.y[edge]!, cross = ax * by - ay * bx;
  const share = (dx * by - dy * bx) / cross, otherShare = (dx * ay - dy * ax) / cross;
  if (!(share > 0 && share < 1 && otherShare > 0 && otherShare < 1)) return undefined;
  return { distance: 0, first: { edge, share }, second: { edge: otherEdge, share: otherShare } };
}

function along(coordinates: Float64Array, next: Int32Array, edge: number, share: number): number {
  return coordinates[edge]! + share * (coordinates[next[edge]!]! - coordinates[edge]!);
}
