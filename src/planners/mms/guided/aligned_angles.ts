import FlatQueue from "flatqueue";
import type { Outline } from "../../../geometry/outline.ts";
import type { Workspace } from "../../../geometry/workspace.ts";

/** Directions that round to the same 2^-40 of a turn are taken to be one. */
const STEPS_PER_TURN = 0x10000000000;

/**
 * Each angle is this far off: 2^-39. Edges that are parallel to the last bit would send their predicates to BigInt, and
 * would leave exact fits open by a rounding error. A slot that is a billionth wider than the robot is open all the same.
 */
const ASKEW = 2 / STEPS_PER_TURN;

/** Edges that run the same way. */
interface Heading {
  readonly angle: number;
  length: number;
}

/**
 * The angles at which a robot edge lies flat against a wall, those of the longest edges first. A slot admits only
 * angles within about its clearance over its length of one of these, which no amount of halving finds soon.
 */
export function* alignedAngles({ robot, walls, radius }: Workspace): Generator<number> {
  const robotHeadings = headingsOf(robot, Infinity), wallHeadings = headingsOf(walls, 2 * radius);
  if (wallHeadings.length === 0) return;
  // For each heading of the robot, the queue holds the next heading of the walls that it has not been laid against.
  const queue = new FlatQueue<readonly [Heading, number]>(), seen = new Set<number>();
  const enqueue = (heading: Heading, wall: number): void => {
    if (wall < wallHeadings.length) queue.push([heading, wall], -heading.length * wallHeadings[wall]!.length);
  };
  for (const heading of robotHeadings) enqueue(heading, 0);
  for (let entry = queue.pop(); entry !== undefined; entry = queue.pop()) {
    const [heading, wall] = entry, angle = wallHeadings[wall]!.angle + Math.PI - heading.angle;
    enqueue(heading, wall + 1);
    if (seen.has(stepOf(angle))) continue;
    seen.add(stepOf(angle));
    yield angle + ASKEW;
  }
}

/** The longest first. An edge counts for no more than `longest`, since the robot can lie against only so much of it. */
function headingsOf({ count, x, y, next }: Outline, longest: number): Heading[] {
  const headings = new Map<number, Heading>();
  for (let from = 0; from < count; from++) {
    const dx = x[next[from]!]! - x[from]!, dy = y[next[from]!]! - y[from]!, angle = Math.atan2(dy, dx);
    const heading = headings.get(stepOf(angle)) ?? { angle, length: 0 };
    heading.length += Math.min(longest, Math.sqrt(dx * dx + dy * dy));
    headings.set(stepOf(angle), heading);
  }
  return [...headings.values()].sort((a, b) => b.length - a.length);
}

function stepOf(angle: number): number {
  return (Math.round(angle / (2 * Math.PI) * STEPS_PER_TURN) + 2 * STEPS_PER_TURN) % STEPS_PER_TURN;
}
