import { shortestTurn } from "../../../geometry/pose.ts";
import { angleOf, compareRotations, type Rotation, turnBetween } from "../../../geometry/rotation.ts";
import type { Pose } from "../../../geometry/types.ts";

/** The rotations counterclockwise from `first` to `last`, both included. If they are the same, the whole circle. */
export interface RegionOfInterest {
  readonly first: Rotation;
  readonly last: Rotation;
}

/** Whether a region of interest holds a rotation. */
export function holds({ first, last }: RegionOfInterest, rotation: Rotation): boolean {
  const isAfterFirst = compareRotations(first, rotation) <= 0, isBeforeLast = compareRotations(rotation, last) <= 0;
  return compareRotations(first, last) < 0 ? isAfterFirst && isBeforeLast : isAfterFirst || isBeforeLast;
}

/** Whether a region of interest has no ends. */
export function isWholeCircle({ first, last }: RegionOfInterest): boolean {
  return compareRotations(first, last) === 0;
}

/** Whether the short way between two poses of a region of interest stays in it. */
export function turnsWithin(region: RegionOfInterest, from: Pose, to: Pose): boolean {
  const middle = angleOf(region.first) + turnBetween(region.first, region.last) / 2;
  return isWholeCircle(region) || Math.abs(shortestTurn(middle, to[2]) - shortestTurn(middle, from[2])) < Math.PI;
}
