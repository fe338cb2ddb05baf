import type { Point } from "../../../geometry/types.ts";
import type { Boundary } from "./boundary.ts";
import { nearestShare } from "./rays.ts";

/** How far paths keep from the corners that they bend round. */
export interface Berth {
  /** Where there is room. */
  readonly widest: number;
  /** An edge that is nearer to a corner than this is rounding noise, or else closes a passage that no path can take. */
  readonly noise: number;
}

/**
 * Where a path bends round a reflex vertex. The shortest path would touch it, which is colliding, so the bend is moved
 * into the cell: by a third of the room there, from both edges. A vertex that is sharper than a right angle gets two.
 */
export function bendsAround(boundary: Boundary, vertex: number, berth: Berth): Point[] {
  const [inX, inY] = boundary.headingOf(boundary.previous[vertex]!), [outX, outY] = boundary.headingOf(vertex);
  const cos = inX * outX + inY * outY, x = boundary.x[vertex]!, y = boundary.y[vertex]!;
  // The sum of the edges' normals and the difference of their headings both point along the bisector.
  const outwardX = inY + outY + inX - outX, outwardY = inY - outY - inX - outX;
  const distance = roomAt(boundary, vertex, [outwardX, outwardY], berth) / 3;
  if (cos >= 0) return [[x + distance * (inY + outY) / (1 + cos), y - distance * (inX + outX) / (1 + cos)]];
  const ahead = Math.sqrt((1 - cos) / 2) / (1 + Math.sqrt(Math.max(0, 1 + cos) / 2));
  return [
    [x + distance * (inY + ahead * inX), y + distance * (ahead * inY - inX)],
    [x + distance * (outY - ahead * outX), y - distance * (outX + ahead * outY)],
  ];
}

/** The distance from a vertex to the nearest edge that faces it. */
function roomAt(boundary: Boundary, vertex: number, outward: Point, { widest, noise }: Berth): number {
  const { x, y, next, index } = boundary, px = x[vertex]!, py = y[vertex]!;
  let room = 3 * widest;
  for (let i = 0, count = index.search(px - room, py - room, px + room, py + room); i < count; i++) {
    const edge = index.found[i]!, share = nearestShare(boundary, edge, px, py);
    const ex = x[next[edge]!]! - x[edge]!, ey = y[next[edge]!]! - y[edge]!;
    const dx = x[edge]! - px + share * ex, dy = y[edge]! - py + share * ey, distance = Math.sqrt(dx * dx + dy * dy);
    const isFacing = ex * dy - ey * dx > 0 || dx * outward[0] + dy * outward[1] > 0;
    if (isFacing && distance > noise) room = Math.min(room, distance);
  }
  return room;
}
