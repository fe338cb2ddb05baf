import type { Bounds, Point, Ring } from "../../geometry/types.ts";
import { pixels } from "../picture.ts";

/** How far a drawn line may stray from the true one, in pixels. */
const STRAY = 0.1;

/**
 * A window on the plane, in pixels with y down. Browsers draw in single precision, so a scene's own coordinates, which
 * may be tiny or far away, never reach the SVG.
 */
export interface View {
  readonly width: number;
  readonly height: number;
  /** Pixels to a unit of the scene. */
  readonly scale: number;
  toScreen(point: Point): Point;
}

/** The largest view within a size that shows a box, with a margin in pixels round it. */
export function viewOf({ min, max }: Bounds, size: { width: number; height: number; margin: number }): View {
  const { width, height, margin } = size, across = max[0] - min[0], up = max[1] - min[1];
  const scale = Math.min((width - 2 * margin) / across, (height - 2 * margin) / up);
  return {
    width: Math.round(across * scale + 2 * margin),
    height: Math.round(up * scale + 2 * margin),
    scale,
    toScreen: ([x, y]) => [margin + (x - min[0]) * scale, margin + (max[1] - y) * scale],
  };
}

/** The least box that holds the points. */
export function boxAround(points: readonly Point[]): Bounds {
  const extreme = (pick: (a: number, b: number) => number): Point =>
    points.reduce((most, [x, y]) => [pick(most[0], x), pick(most[1], y)]);
  return { min: extreme(Math.min), max: extreme(Math.max) };
}

/** The corners of a box. */
export function cornersOfBox({ min, max }: Bounds): Ring {
  return [min, [max[0], min[1]], max, [min[0], max[1]]];
}

/** The part of a ring within a box (Sutherland and Hodgman). Its pieces stay joined along the box's edge. */
export function clipped(ring: Ring, { min, max }: Bounds): Ring {
  const sides = [[0, min[0], 1], [0, max[0], -1], [1, min[1], 1], [1, max[1], -1]] as const;
  return sides.reduce((points, [axis, edge, inwards]) =>
    points.flatMap((to, i): Point[] => {
      const from = points.at(i - 1)!, kept = inwards * (to[axis] - edge) >= 0 ? [to] : [];
      if (inwards * (from[axis] - edge) >= 0 === (kept.length > 0)) return kept;
      const other = axis === 0 ? 1 : 0;
      const crossing = from[other] + (edge - from[axis]) / (to[axis] - from[axis]) * (to[other] - from[other]);
      return [axis === 0 ? [edge, crossing] : [crossing, edge], ...kept];
    }), ring);
}

/** The `d` of an SVG path through points on the screen. */
export function lineData(points: readonly Point[]): string {
  const places = simplified(points).map(([x, y]) => `${pixels(x)},${pixels(y)}`);
  return places.length === 0 ? "" : `M${places.filter((place, i) => place !== places[i - 1]).join(" ")}`;
}

/** The `d` of an SVG path of closed rings on the screen. */
export function ringsData(rings: readonly Ring[]): string {
  return rings.filter((ring) => ring.length > 0).map((ring) => `${lineData(ring)}Z`).join("");
}

/** Douglas and Peucker's method: the points without which the line would move by more than `STRAY`. */
function simplified(points: readonly Point[]): readonly Point[] {
  if (points.length < 3) return points;
  const kept = [points[0]!], spans: [from: number, to: number][] = [[0, points.length - 1]];
  for (let span; (span = spans.pop());) {
    const [from, to] = span;
    let worst = from, worstDistance = STRAY;
    for (let i = from + 1; i < to; i++) {
      const distance = distanceToSegment(points[i]!, points[from]!, points[to]!);
      if (distance > worstDistance) [worst, worstDistance] = [i, distance];
    }
    if (worst === from) kept.push(points[to]!);
    else spans.push([worst, to], [from, worst]);
  }
  return kept;
}

function distanceToSegment([x, y]: Point, from: Point, to: Point): number {
  const dx = to[0] - from[0], dy = to[1] - from[1];
  const share = Math.max(0, Math.min(1, ((x - from[0]) * dx + (y - from[1]) * dy) / (dx * dx + dy * dy) || 0));
  return Math.hypot(x - from[0] - share * dx, y - from[1] - share * dy);
}
