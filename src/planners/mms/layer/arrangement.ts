import { BoxTree } from "../../../geometry/box_tree.ts";
import type { Plane } from "./plane.ts";
import type { Site } from "./site.ts";

/** Where on its contact a stop is. */
export const START = 0, WITHIN = 1, END = 2;
type Place = typeof START | typeof WITHIN | typeof END;

/** The stretch of a line on which its two features touch. */
export interface Contact {
  readonly line: number;
  /** In order along the line. */
  readonly stops: Stop[];
}

/** A place on a contact where another meets it. */
export class Stop {
  /** The same place on the other contact. */
  twin: Stop = this;
  /** The first of this contact's stops that are at the same site. It stands for them all. */
  first: Stop = this;
  /** In `first`: the range of `stops` that are at this site. */
  from = 0;
  to = 0;
  /** The walk that passed here, if any did. */
  walk = 0;

  constructor(readonly contact: Contact, readonly site: Site, readonly place: Place) {}
}

/** Finds where the contacts of these lines meet, and orders those places along each. */
export function arrange(plane: Plane, lines: readonly number[]): Contact[] {
  const contacts: Contact[] = [];
  for (const line of lines) contacts.push({ line, stops: [] });
  new BoxTree(contactBoxes(plane, lines)).forEachOverlap((i, j) => meet(plane, contacts[i]!, contacts[j]!));
  for (const contact of contacts) orderStops(plane, contact);
  return contacts;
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

function meet(plane: Plane, a: Contact, b: Contact): void {
  const { features } = plane;
  const aStart = features.startOf(a.line), aEnd = features.endOf(a.line);
  const bStart = features.startOf(b.line), bEnd = features.endOf(b.line);
  if ((aEnd === bStart || bEnd === aStart) && plane.turn(a.line, b.line) !== 0) {
    if (aEnd === bStart) join(a, END, b, START, plane.cornerSite(aEnd));
    else join(a, START, b, END, plane.cornerSite(aStart));
    return;
  }
  const bStartSide = plane.sideOfCorner(a.line, bStart), bEndSide = plane.sideOfCorner(a.line, bEnd);
  if (bStartSide === bEndSide) {
    if (bStartSide === 0) overlap(plane, a, b);
    return;
  }
  const aStartSide = plane.sideOfCorner(b.line, aStart), aEndSide = plane.sideOfCorner(b.line, aEnd);
  if (aStartSide === aEndSide) return;

  const onA = placeBetween(aStartSide, aEndSide), onB = placeBetween(bStartSide, bEndSide);
  if (onA !== WITHIN) join(a, onA, b, onB, plane.cornerSite(onA === START ? aStart : aEnd));
  else if (onB !== WITHIN) join(a, onA, b, onB, plane.cornerSite(onB === START ? bStart : bEnd));
  else join(a, onA, b, onB, plane.crossingSite(a.line, b.line));
}

/** The place of a site that is on a contact, from how its two ends lie to the site. */
function placeBetween(startSign: number, endSign: number): Place {
  if (startSign === 0) return START;
  return endSign === 0 ? END : WITHIN;
}

/** Contacts on one line meet wherever an end of one lies on the other. */
function overlap(plane: Plane, a: Contact, b: Contact): void {
  const axis = plane.mainAxis(a.line);
  const endsOf = ({ line }: Contact): Site[] =>
    [plane.features.startOf(line), plane.features.endOf(line)].map((corner) => plane.cornerSite(corner));
  for (const [own, other] of [[a, b], [b, a]] as const) {
    const [start, end] = endsOf(other) as [Site, Site];
    endsOf(own).forEach((site, i) => {
      const startSign = plane.compare(axis, start, site), endSign = plane.compare(axis, end, site);
      if (startSign !== endSign) join(own, i === 0 ? START : END, other, placeBetween(startSign, endSign), site);
    });
  }
}

function join(a: Contact, onA: Place, b: Contact, onB: Place, site: Site): void {
  const first = new Stop(a, site, onA), second = new Stop(b, site, onB);
  first.twin = second;
  second.twin = first;
  a.stops.push(first);
  b.stops.push(second);
}

/** `Array.sort` takes longer to start than this many stops take to insert. */
const FEW_STOPS = 12;

function orderStops(plane: Plane, { line, stops }: Contact): void {
  const axis = plane.mainAxis(line), heading = (axis === 0 ? plane.dx(line) : plane.dy(line)) > 0 ? 1 : -1;
  if (stops.length > FEW_STOPS) stops.sort((a, b) => compareStops(plane, axis, heading, a, b));
  for (let i = 1; i < stops.length; i++) {
    const stop = stops[i]!;
    let slot = i, order = 1;
    for (; slot > 0 && (order = compareStops(plane, axis, heading, stops[slot - 1]!, stop)) > 0; slot--) {
      stops[slot] = stops[slot - 1]!;
    }
    stops[slot] = stop;
    if (order === 0) stop.first = stops[slot - 1]!.first;
  }
  for (let i = 0; i < stops.length; i++) {
    const { first } = stops[i]!;
    if (first === stops[i]) first.from = i;
    first.to = i + 1;
  }
}

function compareStops(plane: Plane, axis: 0 | 1, heading: number, a: Stop, b: Stop): number {
  if (a.place !== WITHIN || b.place !== WITHIN) return a.place - b.place;
  return heading * plane.compare(axis, a.site, b.site);
}
