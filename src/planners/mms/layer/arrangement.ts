import { Meetings, WITHIN } from "./meetings.ts";
import type { Plane } from "./plane.ts";

/** The library's sort takes longer to start than this many stops take to insert. */
const FEW_STOPS = 24;

/**
 * The stops of all contacts, in order along each. A contact's stops at one site form a *halt*, which is named by the
 * position of the first of them in `stops`.
 */
export class Arrangement {
  readonly meetings: Meetings;
  /** Contact by contact. */
  readonly stops: Int32Array;
  /** For each stop, its halt. */
  readonly haltOf: Int32Array;
  /** For each halt, the position after its last stop: the next halt, of this contact or of the next. */
  readonly haltEnd: Int32Array;

  constructor(readonly plane: Plane, lines: readonly number[]) {
    const { contacts } = this.meetings = new Meetings(plane, lines), count = contacts.length;
    const buffer = new Int32Array(3 * count + lines.length + 1), starts = buffer.subarray(3 * count);
    this.stops = buffer.subarray(0, count);
    this.haltOf = buffer.subarray(count, 2 * count);
    this.haltEnd = buffer.subarray(2 * count, 3 * count);

    // A counting sort by contact, which leaves in `starts` where each contact's stops begin.
    for (let stop = 0; stop < count; stop++) starts[contacts[stop]!]!++;
    for (let contact = 1; contact <= lines.length; contact++) starts[contact]! += starts[contact - 1]!;
    for (let stop = 0; stop < count; stop++) this.stops[--starts[contacts[stop]!]!] = stop;
    for (let contact = 0; contact < lines.length; contact++) {
      this.#order(lines[contact]!, starts[contact]!, starts[contact + 1]!);
    }
  }

  #order(line: number, from: number, to: number): void {
    const { plane, stops, haltOf } = this, axis = plane.mainAxis(line);
    const heading = (axis === 0 ? plane.dx(line) : plane.dy(line)) > 0 ? 1 : -1;
    if (to - from > FEW_STOPS) stops.subarray(from, to).sort((a, b) => this.#compare(axis, heading, a, b));
    // For now `haltOf` is 1 for a stop that is at the same site as the one before it.
    for (let i = from + 1; i < to; i++) {
      const stop = stops[i]!;
      let slot = i, order = 1;
      for (; slot > from && (order = this.#compare(axis, heading, stops[slot - 1]!, stop)) > 0; slot--) {
        stops[slot] = stops[slot - 1]!;
      }
      stops[slot] = stop;
      if (order === 0) haltOf[stop] = 1;
    }
    for (let i = from, halt = from; i < to; i++) {
      if (haltOf[stops[i]!] === 0) halt = i;
      haltOf[stops[i]!] = halt;
      this.haltEnd[halt] = i + 1;
    }
  }

  #compare(axis: 0 | 1, heading: number, a: number, b: number): number {
    const { places } = this.meetings;
    if (places[a] !== WITHIN || places[b] !== WITHIN) return places[a]! - places[b]!;
    return heading * this.meetings.compare(axis, a, b);
  }
}
