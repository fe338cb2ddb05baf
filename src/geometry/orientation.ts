import { orient2d } from "robust-predicates";
import { exactCross, exactSpan } from "./exact/dyadic.ts";
import type { Sign } from "./types.ts";

/** 2^-268. Between inputs that are zero or at least this large, no product of differences or their errors underflows. */
const LEAST_SAFE = Math.sqrt(Math.sqrt(4 * Number.MIN_VALUE));

/** The sign of a number, with -0 as 0. */
export function signOf(value: number): Sign {
  if (value > 0) return 1;
  return value < 0 ? -1 : 0;
}

/** Exactly on which side of the line from a to b the point c lies: 1 on its left, -1 on its right, 0 on it. */
export function orientation(ax: number, ay: number, bx: number, by: number, cx: number, cy: number): Sign {
  const determinant = -orient2d(ax, ay, bx, by, cx, cy);
  if (Math.abs(determinant) > LEAST_SAFE) return signOf(determinant);
  const mayUnderflow = isTiny(ax) || isTiny(ay) || isTiny(bx) || isTiny(by) || isTiny(cx) || isTiny(cy);
  return mayUnderflow ? exactCross(exactSpan(ax, ay, bx, by), exactSpan(ax, ay, cx, cy)).sign : signOf(determinant);
}

function isTiny(value: number): boolean {
  return value !== 0 && Math.abs(value) < LEAST_SAFE;
}
