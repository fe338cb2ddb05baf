import type { Arrangement } from "./arrangement.ts";
import { END, START } from "./meetings.ts";
import { NONE, type Site } from "./site.ts";

/** A closed boundary of a face, which is on its right. Edge `i` leaves `sites[i]` along `lines[i]`. */
export interface Loop {
  readonly sites: readonly Site[];
  readonly lines: readonly number[];
  /** Whether it runs clockwise, round its face. Otherwise it runs round a hole in the face. */
  readonly isOuter: boolean;
}

/**
 * The loops of an arrangement that follow all of their contacts forwards. The left of a contact collides, so only these
 * can bound a free cell. Some bound a face that collides through other features, which `isFree` tells by a site of the
 * loop and the line that leaves it.
 */
export function traceLoops(arrangement: Arrangement, isFree: (site: Site, line: number) => boolean): Loop[] {
  const { stops, haltEnd, meetings } = arrangement, loops: Loop[] = [];
  // For each halt that has been passed: where that walk began, counted from 1, and the halt that it went to.
  const walks = new Int32Array(2 * stops.length), onwards = walks.subarray(stops.length);
  for (let first = 0; first < stops.length; first = haltEnd[first]!) {
    let halt = first;
    for (; halt !== NONE && walks[halt] === 0; halt = onwards[halt] = following(arrangement, halt)) {
      walks[halt] = first + 1;
    }
    if (halt === NONE || walks[halt] !== first + 1) continue;
    const stop = stops[halt]!;
    if (isFree(meetings.siteOf(stop), meetings.lineOf(stop))) loops.push(loopThrough(arrangement, onwards, halt));
  }
  return loops;
}

/**
 * Goes along a contact to its next halt, and takes the way on that turns furthest to the right. There is none if that
 * way runs against a contact. Of contacts that overlap it takes the one with the least line, so each loop is found once.
 */
function following({ plane, meetings, stops, haltOf, haltEnd }: Arrangement, departure: number): number {
  const { contacts, places } = meetings, arrival = haltEnd[departure]!;
  if (arrival === stops.length || contacts[stops[arrival]!] !== contacts[stops[departure]!]) return NONE;
  const line = meetings.lineOf(stops[arrival]!);
  // The best way so far: its stop, its turn away from this contact, and 1 if it runs forwards or -1 if backwards.
  let best = places[stops[arrival]!] === END ? NONE : stops[arrival]!, bestTurn = 0, bestWay = 1;
  for (let i = arrival; i < haltEnd[arrival]!; i++) {
    const twin = stops[i]! ^ 1, otherLine = meetings.lineOf(twin), forwardTurn = plane.turn(line, otherLine);
    for (let way = 1; way >= -1; way -= 2) {
      if (places[twin] === (way > 0 ? END : START)) continue;
      const turn = way > 0 ? forwardTurn : 0 - forwardTurn;
      if (turn === 0 && plane.agree(line, otherLine) !== way > 0) continue;
      if (best !== NONE) {
        const bestLine = meetings.lineOf(best),
          leftOfBest = turn - bestTurn || way * bestWay * plane.turn(bestLine, otherLine);
        if ((leftOfBest || way - bestWay || otherLine - bestLine) >= 0) continue;
      }
      best = twin;
      bestTurn = turn;
      bestWay = way;
    }
  }
  return best !== NONE && bestWay > 0 ? haltOf[best]! : NONE;
}

/** Keeps only the sites at which the loop turns, so that each is the crossing of the lines before and after it. */
function loopThrough({ plane, meetings, stops }: Arrangement, onwards: Int32Array, start: number): Loop {
  const sites: Site[] = [], lines: number[] = [], reference = meetings.lineOf(stops[start]!);
  // A heading that makes one full turn crosses the reference's line twice, in the sense of that turn.
  let halfTurns = 0, headsLeft = false, halt = start, before = reference;
  do {
    halt = onwards[halt]!;
    const line = meetings.lineOf(stops[halt]!), turn = plane.turn(before, line);
    before = line;
    if (turn === 0) continue;
    sites.push(meetings.siteOf(stops[halt]!));
    lines.push(line);
    if (plane.turn(reference, line) > 0 !== headsLeft) {
      headsLeft = !headsLeft;
      halfTurns += turn;
    }
  } while (halt !== start);
  return { sites, lines, isOuter: halfTurns < 0 };
}
