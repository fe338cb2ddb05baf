import { BoxTree } from "../../../geometry/box_tree.ts";
import type { Plane } from "./plane.ts";
import { NONE, Site } from "./site.ts";

/** Where on its contact a stop is. */
export const START = 0, WITHIN = 1, END = 2;

/**
 * The places at which two contacts meet, on flat arrays. A contact is the stretch of a line on which its two features
 * touch, and is numbered as in `lines`. Meeting `m` makes the stops `2m` and `2m + 1`, one on each contact.
 */
export class Meetings {
  /** For each stop. */
  readonly contacts: number[] = [];
  readonly places: number[] = [];
  /** For each meeting: its site's x, y and error, and its corner. */
  readonly #coordinates: number[] = [];
  readonly #corners: number[] = [];

  constructor(readonly plane: Plane, readonly lines: readonly number[]) {
    new BoxTree(contactBoxes(plane, lines)).forEachOverlap((a, b) => this.#meet(a, b));
  }

  lineOf(stop: number): number {
    return this.lines[this.contacts[stop]!]!;
  }

  siteOf(stop: number): Site {
    const at = 3 * (stop >> 1), coordinates = this.#coordinates, corner = this.#corners[stop >> 1]!;
    const first = corner === NONE ? this.lineOf(stop) : NONE, second = corner === NONE ? this.lineOf(stop ^ 1) : NONE;
    return new Site(coordinates[at]!, coordinates[at + 1]!, coordinates[at + 2]!, corner, first, second);
  }

  /** Has the sign of `Plane.compare` for two stops' sites, which it makes only if their rounded places don't tell. */
  compare(axis: 0 | 1, a: number, b: number): number {
    const coordinates = this.#coordinates, i = 3 * (a >> 1), j = 3 * (b >> 1);
    const difference = coordinates[i + axis]! - coordinates[j + axis]!;
    if (Math.abs(difference) > 2 * (coordinates[i + 2]! + coordinates[j + 2]!)) return difference > 0 ? 1 : -1;
    return this.plane.compare(axis, this.siteOf(a), this.siteOf(b));
  }

  #meet(a: number, b: number): void {
    const { plane } = this, { features } = plane, aLine = this.lines[a]!, bLine = this.lines[b]!;
    const aStart = features.startOf(aLine), aEnd = features.endOf(aLine);
    const bStart = features.startOf(bLine), bEnd = features.endOf(bLine);
    if ((aEnd === bStart || bEnd === aStart) && plane.turn(aLine, bLine) !== 0) {
      if (aEnd === bStart) this.#add(a, END, b, START, plane.cornerSite(aEnd));
      else this.#add(a, START, b, END, plane.cornerSite(aStart));
      return;
    }
    const bStartSide = plane.sideOfCorner(aLine, bStart), bEndSide = plane.sideOfCorner(aLine, bEnd);
    if (bStartSide === bEndSide) {
      if (bStartSide !== 0) return;
      this.#addEndsOn(a, b);
      this.#addEndsOn(b, a);
      return;
    }
    const aStartSide = plane.sideOfCorner(bLine, aStart), aEndSide = plane.sideOfCorner(bLine, aEnd);
    if (aStartSide === aEndSide) return;

    const onA = placeBetween(aStartSide, aEndSide), onB = placeBetween(bStartSide, bEndSide);
    if (onA !== WITHIN) this.#add(a, onA, b, onB, plane.cornerSite(onA === START ? aStart : aEnd));
    else if (onB !== WITHIN) this.#add(a, onA, b, onB, plane.cornerSite(onB === START ? bStart : bEnd));
    else this.#add(a, onA, b, onB, plane.crossingSite(aLine, bLine));
  }

  /** Contacts on one line meet wherever an end of one lies on the other. */
  #addEndsOn(own: number, other: number): void {
    const { plane } = this, { features } = plane, line = this.lines[own]!, otherLine = this.lines[other]!;
    const start = plane.cornerSite(features.startOf(otherLine)), end = plane.cornerSite(features.endOf(otherLine));
    for (let place = START, axis = plane.mainAxis(line); place <= END; place += END - START) {
      const site = plane.cornerSite(place === START ? features.startOf(line) : features.endOf(line));
      const startSign = plane.compare(axis, start, site), endSign = plane.compare(axis, end, site);
      if (startSign !== endSign) this.#add(own, place, other, placeBetween(startSign, endSign), site);
    }
  }

  #add(a: number, onA: number, b: number, onB: number, { x, y, error, corner }: Site): void {
    this.contacts.push(a, b);
    this.places.push(onA, onB);
    this.#coordinates.push(x, y, error);
    this.#corners.push(corner);
  }
}

/** The place of a site that is on a contact, from how the contact's two ends lie to it. */
function placeBetween(startSign: number, endSign: number): number {
  if (startSign === 0) return START;
  return endSign === 0 ? END : WITHIN;
}

function contactBoxes(plane: Plane, lines: readonly number[]): Float64Array {
  const boxes = new Float64Array(4 * lines.length);
  for (let i = 0; i < lines.length; i++) {
    const start = plane.features.startOf(lines[i]!), end = plane.features.endOf(lines[i]!);
    const x0 = plane.cornerX(start), y0 = plane.cornerY(start), x1 = plane.cornerX(end), y1 = plane.cornerY(end);
    const error = plane.cornerError(x0, y0) + plane.cornerError(x1, y1);
    boxes[4 * i] = Math.min(x0, x1) - error;
    boxes[4 * i + 1] = Math.min(y0, y1) - error;
    boxes[4 * i + 2] = Math.max(x0, x1) + error;
    boxes[4 * i + 3] = Math.max(y0, y1) + error;
  }
  return boxes;
}
