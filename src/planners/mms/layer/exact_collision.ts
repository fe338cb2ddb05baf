import type { Sign } from "../../../geometry/types.ts";
import type { Plane } from "./plane.ts";
import { NONE, type Site } from "./site.ts";

/** Exactly whether the robot is free at a site, at the plane's rotation. Touching is colliding. */
export function isFreeAt(plane: Plane, site: Site): boolean {
  return new Placement(plane, site, NONE).isFree();
}

/** Exactly whether the robot is free just right of a line, just after a site on it. */
export function isFreeBeside(plane: Plane, site: Site, line: number): boolean {
  return new Placement(plane, site, line).isFree();
}

/**
 * The robot at a site, or, given a line, at the site moved by ε along the line and by ε² to its right, for an ε smaller
 * than any that matters. That position is on no line at all, however thin the face that it is in.
 */
class Placement {
  constructor(readonly plane: Plane, readonly site: Site, readonly beside: number) {}

  isFree(): boolean {
    const { plane, site } = this, { walls, workspace: { index, confine }, reach } = plane.stage;
    if (confine === "reference" && !this.#isInFrame()) return false;
    const range = reach + site.error + plane.cornerError(site.x, site.y);
    const count = index.search(site.x - range, site.y - range, site.x + range, site.y + range);
    for (let i = 0; i < count; i++) if (this.#touches(index.found[i]!)) return false;
    // With no edges touching, a ring is inside the robot if its first vertex is, and the robot is as any of its own.
    for (let i = 0; i < count; i++) {
      const wall = index.found[i]!;
      if (walls.previous[wall]! > wall && this.#covers(wall)) return false;
    }
    return !this.#isBuried();
  }

  #isInFrame(): boolean {
    const { features, stage: { frame } } = this.plane;
    for (let side = 0; side < 4; side++) {
      if (this.#side(features.wallLine(frame + side, features.origin)) > 0) return false;
    }
    return true;
  }

  /** Two edges touch at the positions in their sum, a parallelogram. If it is flat, their neighbours touch too. */
  #touches(wall: number): boolean {
    const { features, stage: { walls } } = this.plane;
    let side = this.#side(features.wallLine(wall, 0));
    for (let edge = 0; edge < features.origin; edge++) {
      const nextSide = this.#side(features.wallLine(wall, features.nextOnRobot(edge)));
      if (side !== nextSide) {
        const start = features.robotLine(wall, edge), end = features.robotLine(walls.next[wall]!, edge);
        if (this.#side(start) !== this.#side(end)) return true;
      }
      side = nextSide;
    }
    return false;
  }

  #covers(wall: number): boolean {
    const { features } = this.plane;
    let winding = 0;
    for (let edge = 0; edge < features.origin; edge++) winding += this.#windingOf(features.robotLine(wall, edge));
    return winding !== 0;
  }

  #isBuried(): boolean {
    const { plane, site } = this, { features, stage: { frame, workspace: { index, depthAtInfinity } } } = plane;
    const vertex = this.#idleVertex(),
      offset = features.corner(frame, vertex),
      zero = features.corner(frame, features.origin);
    const x = site.x - (plane.cornerX(offset) - plane.cornerX(zero));
    const y = site.y - (plane.cornerY(offset) - plane.cornerY(zero));
    const error = site.error + plane.cornerError(x, y) +
      2 * plane.cornerError(plane.cornerX(zero), plane.cornerY(zero));
    let depth: number = depthAtInfinity;
    for (let i = 0, count = index.search(x - error, y - error, Infinity, y + error); i < count; i++) {
      depth += this.#windingOf(features.wallLine(index.found[i]!, vertex));
    }
    return depth > 0;
  }

  /** A robot vertex that has no part in the site, and so is not level with a wall by construction. */
  #idleVertex(): number {
    const { features } = this.plane, { corner, firstLine, secondLine } = this.site;
    const first = features.robotOf(corner === NONE ? features.startOf(firstLine) : corner);
    const second = features.robotOf(features.startOf(secondLine));
    let vertex = 0;
    while (vertex === first || vertex === second) vertex++;
    return vertex;
  }

  /** 1 if a line's contact crosses the ray from the position towards +x upwards, -1 if downwards, and else 0. */
  #windingOf(line: number): number {
    const { features } = this.plane, endsAbove = this.#isBelow(features.endOf(line));
    if (this.#isBelow(features.startOf(line)) === endsAbove || this.#side(line) > 0 !== endsAbove) return 0;
    return endsAbove ? 1 : -1;
  }

  #isBelow(corner: number): boolean {
    const { plane } = this, rightwards = plane.features.wallLine(plane.stage.frame + 1, 0);
    return (plane.compare(1, this.site, plane.cornerSite(corner)) || this.#drift(rightwards)) < 0;
  }

  #side(line: number): Sign {
    return this.plane.side(line, this.site) || this.#drift(line);
  }

  /** The side of a line to which the position has moved from the site. */
  #drift(line: number): Sign {
    if (this.beside === NONE) return 0;
    return this.plane.turn(line, this.beside) || (this.plane.agree(line, this.beside) ? -1 : 1);
  }
}
