import { type Contact, END, START, type Stop } from "./arrangement.ts";
import type { Plane } from "./plane.ts";
import type { Site } from "./site.ts";

/** A closed boundary of a face, which is on its right. Edge `i` leaves `sites[i]` along `lines[i]`. */
export interface Loop {
  readonly sites: readonly Site[];
  readonly lines: readonly number[];
  /** Whether it runs clockwise, round its face. Otherwise it runs round a hole in the face. */
  readonly isOuter: boolean;
}

/**
 * The loops of an arrangement that follow all of their contacts forwards. The left of a contact collides, so only these
 * can bound a free cell. Some bound a face that collides through other features, and each needs a collision test.
 */
export function traceLoops(plane: Plane, contacts: readonly Contact[]): Loop[] {
  const loops: Loop[] = [];
  let walk = 0;
  for (const { stops } of contacts) {
    for (let i = 0; i < stops.length; i = stops[i]!.to) {
      let stop = stops[i];
      for (walk++; stop !== undefined && stop.walk === 0; stop = following(plane, stop)) stop.walk = walk;
      if (stop?.walk === walk) loops.push(loopThrough(plane, stop));
    }
  }
  return loops;
}

/**
 * Goes along a contact to its next site, and takes the way on that turns furthest to the right. There is none if that
 * way runs against a contact. Of contacts that overlap it takes the one with the least line, so each loop is found once.
 */
function following(plane: Plane, departure: Stop): Stop | undefined {
  const { line, stops } = departure.contact, arrival = stops[departure.to];
  if (arrival === undefined) return undefined;
  // The best way so far: its stop, its turn away from this contact, and 1 if it runs forwards or -1 if backwards.
  let best = arrival.place === END ? undefined : arrival, bestTurn = 0, bestWay = 1;
  for (let i = arrival.from; i < arrival.to; i++) {
    const { twin } = stops[i]!, otherLine = twin.contact.line, forwardTurn = plane.turn(line, otherLine);
    for (let way = 1; way >= -1; way -= 2) {
      if (twin.place === (way > 0 ? END : START)) continue;
      const turn = way * forwardTurn;
      if (turn === 0 && plane.agree(line, otherLine) !== way > 0) continue;
      if (best !== undefined) {
        const leftOfBest = turn - bestTurn || way * bestWay * plane.turn(best.contact.line, otherLine);
        if ((leftOfBest || way - bestWay || otherLine - best.contact.line) >= 0) continue;
      }
      best = twin;
      bestTurn = turn;
      bestWay = way;
    }
  }
  return bestWay > 0 ? best?.first : undefined;
}

/** Keeps only the sites at which the loop turns, so that each is the crossing of the lines before and after it. */
function loopThrough(plane: Plane, start: Stop): Loop {
  const sites: Site[] = [], lines: number[] = [], reference = start.contact.line;
  // A heading that makes one full turn crosses the reference's line twice, in the sense of that turn.
  let halfTurns = 0, headsLeft = false, stop = start;
  do {
    const next = following(plane, stop)!, { line } = next.contact, turn = plane.turn(stop.contact.line, line);
    if (turn !== 0) {
      sites.push(next.site);
      lines.push(line);
      if (plane.turn(reference, line) > 0 !== headsLeft) {
        headsLeft = !headsLeft;
        halfTurns += turn;
      }
    }
    stop = next;
  } while (stop !== start);
  return { sites, lines, isOuter: halfTurns < 0 };
}
