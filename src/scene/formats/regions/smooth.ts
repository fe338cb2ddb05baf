import type { Point, Polygon, Ring } from "../../../geometry/types.ts";
import { total } from "../../../support/lists.ts";
import { faultOfPolygon } from "../../polygon_check.ts";

/** Each corner that is dropped is measured again for the next, so a run of them is kept short. */
const LONGEST_RUN = 32;

/** Without the holes that are thinner than `noise`, and the corners that near to an edge, unless that spoils it. */
export function smoothed(polygon: Polygon, noise: number): Polygon {
  const wide = polygon.holes.filter((hole) => Math.abs(areaOf(hole)) > noise * perimeterOf(hole));
  const smooth = { outer: straightened(polygon.outer, noise), holes: wide.map((hole) => straightened(hole, noise)) };
  return faultOfPolygon(smooth) ? polygon : smooth;
}

/** Positive if the ring runs counterclockwise. */
export function areaOf(ring: Ring): number {
  const [x0, y0] = ring[0]!;
  return ring.reduce((sum, [x, y], i) => {
    const [px, py] = ring.at(i - 1)!;
    return sum + (px - x0) * (y - y0) - (py - y0) * (x - x0);
  }, 0) / 2;
}

function perimeterOf(ring: Ring): number {
  return total([...ring.entries()], ([i, [x, y]]) => Math.hypot(x - ring.at(i - 1)![0], y - ring.at(i - 1)![1]));
}

/** It begins at a true corner, since the first is always kept. */
function straightened(ring: Ring, noise: number): Ring {
  const first = ring.findIndex((point, i) => distance(point, ring.at(i - 1)!, ring[(i + 1) % ring.length]!) > noise);
  const points = [...ring.slice(first), ...ring.slice(0, first)], kept = [points[0]!];
  let run: Point[] = [];
  for (let i = 1; i < points.length; i++) {
    const next = points[(i + 1) % points.length]!;
    if (run.push(points[i]!) <= LONGEST_RUN && run.every((point) => distance(point, kept.at(-1)!, next) <= noise)) {
      continue;
    }
    kept.push(points[i]!);
    run = [];
  }
  return kept;
}

function distance([x, y]: Point, [ax, ay]: Point, [bx, by]: Point): number {
  const dx = bx - ax,
    dy = by - ay,
    t = Math.max(0, Math.min(1, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy) || 0));
  return Math.hypot(ax + t * dx - x, ay + t * dy - y);
}
