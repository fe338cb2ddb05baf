// What a pen covers along a line, as SVG defines it: a band for each edge, a join at each corner and a cap at each end.
import type { Point, Ring } from "../../../geometry/types.ts";

/** How a line is given a width. */
export interface Pen {
  readonly width: number;
  readonly join: "miter" | "round" | "bevel";
  readonly cap: "butt" | "round" | "square";
  /** How many widths long a mitre may be. A longer one is bevelled. */
  readonly miterLimit: number;
  /** How far round joins and caps may be from their polygons. */
  readonly tolerance: number;
}

/** However vast a pen is. */
const MOST_SIDES = 2000;

/** Counterclockwise rings whose union is the stroke. Neighbours share whole edges, so that rounding opens no cracks. */
export function strokeOf(line: Ring, isClosed: boolean, pen: Pen): Ring[] {
  const half = pen.width / 2, differs = (a: Point, b: Point): boolean => a[0] !== b[0] || a[1] !== b[1];
  const ends = isClosed ? [...line, line[0]!] : line;
  const points = ends.filter((point, i) => i === 0 || differs(point, ends[i - 1]!));
  // From each edge to the left side of its band. A line of no length is a dot.
  const lefts = points.slice(1).map(([x, y], i): Point => {
    const dx = x - points[i]![0], dy = y - points[i]![1], scale = half / Math.hypot(dx, dy);
    return [-dy * scale, dx * scale];
  });
  const rings = lefts.map((left, i): Ring => {
    const from = points[i]!, to = points[i + 1]!, right = opposite(left);
    return [from, plus(from, right), plus(to, right), to, plus(to, left), plus(from, left)];
  });
  for (let i = isClosed ? 0 : 1; i < lefts.length; i++) {
    rings.push(joinOf(points[i]!, lefts.at(i - 1)!, lefts[i]!, pen));
  }
  if (pen.cap === "butt" || (isClosed && lefts.length > 0)) return rings;
  return [
    ...rings,
    capOf(points[0]!, lefts[0] ?? [0, half], pen),
    capOf(points.at(-1)!, opposite(lefts.at(-1) ?? [0, half]), pen),
  ];
}

/** The wedge on the outer side of a corner. */
function joinOf(corner: Point, before: Point, after: Point, pen: Pen): Ring {
  const turn = Math.atan2(before[0] * after[1] - before[1] * after[0], before[0] * after[0] + before[1] * after[1]);
  const [from, to] = turn > 0 ? [opposite(before), opposite(after)] : [after, before], angle = Math.abs(turn);
  const reach = 1 / Math.cos(angle / 2), [x, y] = turned(from, angle / 2);
  const mitre: Point[] = pen.join === "miter" && reach <= pen.miterLimit ? [[reach * x, reach * y]] : [];
  return fan(corner, [from, ...pen.join === "round" ? arc(from, angle, pen) : mitre, to]);
}

function capOf(end: Point, from: Point, pen: Pen): Ring {
  const out: Point = [-from[1], from[0]], to = opposite(from);
  return fan(end, [from, ...pen.cap === "round" ? arc(from, Math.PI, pen) : [plus(from, out), plus(to, out)], to]);
}

/** The points between the ends of an arc about the origin. */
function arc(from: Point, angle: number, { width, tolerance }: Pen): Point[] {
  const step = Math.min(Math.PI / 4, Math.max(2 * Math.PI / MOST_SIDES, Math.sqrt(16 * tolerance / width)));
  const count = Math.ceil(angle / step);
  return Array.from({ length: count - 1 }, (_, i) => turned(from, angle * (i + 1) / count));
}

function fan(centre: Point, spokes: readonly Point[]): Ring {
  return [centre, ...spokes.map((spoke) => plus(centre, spoke))];
}

function turned([x, y]: Point, angle: number): Point {
  return [x * Math.cos(angle) - y * Math.sin(angle), x * Math.sin(angle) + y * Math.cos(angle)];
}

function plus(a: Point, b: Point): Point {
  return [a[0] + b[0], a[1] + b[1]];
}

function opposite([x, y]: Point): Point {
  return [-x, -y];
}
