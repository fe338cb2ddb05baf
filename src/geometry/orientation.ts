import { orient2d } from "robust-predicates";
import type { Sign } from "./types.ts";

/** The sign of a number, with -0 as 0. */
export function signOf(value: number | bigint): Sign {
  if (value > 0) return 1;
  return value < 0 ? -1 : 0;
}

/** Exactly on which side of the line from a to b the point c lies: 1 on its left, -1 on its right, 0 on it. */
export function orientation(ax: number, ay: number, bx: number, by: number, cx: number, cy: number): Sign {
  return signOf(-orient2d(ax, ay, bx, by, cx, cy));
}
