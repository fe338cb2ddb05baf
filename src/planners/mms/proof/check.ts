// The checker of proofs. Of the planner it uses the exact layers, and nothing else.
import { z } from "zod";
import { Dyadic } from "../../../geometry/exact/dyadic.ts";
import { compareRotations, turnBetween } from "../../../geometry/rotation.ts";
import type { Point, Query, World } from "../../../geometry/types.ts";
import { LARGEST_COORDINATE } from "../../../scene/schema.ts";
import { PivotedWorld } from "./pivoted_world.ts";
import { MOST_PROOF_WORK, type Proof } from "./proof.ts";
import { Reach } from "./reach.ts";

const coordinate = z.number().min(-LARGEST_COORDINATE).max(LARGEST_COORDINATE);
const point = z.tuple([coordinate, coordinate]);
const rotation = z.object({ quarter: z.int().min(0).max(3), tau: z.number().min(0).lt(1) });
const PROOF = z.object({
  pivot: point,
  cores: z.array(z.object({ half_angle: z.number().min(0).max(Math.PI / 2), ring: z.array(point).min(3) })).max(256),
  intervals: z.array(z.object({ from: rotation, to: rotation, core: z.int().min(0).nullable() })).min(1),
});

/** Why some data is no proof that a query has no path, or undefined if it is one. The start and the goal are free. */
export function faultOfProof(world: World, { start, goal }: Query, data: unknown): string | undefined {
  const { data: proof, error } = PROOF.safeParse(data);
  if (error) {
    const { path, message } = error.issues[0]!;
    return `it is malformed at ${z.core.toDotPath(["proof", ...path])} (${message})`;
  }
  const fault = faultOfIntervals(proof) ?? faultOfPivot(world, proof.pivot);
  if (fault) return fault;

  const frame = new PivotedWorld(world, proof.pivot);
  for (const [i, core] of proof.cores.entries()) {
    const fault = frame.faultOfCore(core);
    if (fault) return `core ${i} ${fault}`;
  }
  const reach = new Reach(frame, proof, start);
  if (!reach.isComplete) return `it is too large to check: its layers take over ${MOST_PROOF_WORK} units of work`;
  return reach.holds(goal) ? "its intervals do not part the start from the goal" : undefined;
}

function faultOfIntervals({ intervals, cores }: Proof): string | undefined {
  for (const [i, { from, to, core }] of intervals.entries()) {
    const next = (i + 1) % intervals.length;
    if (compareRotations(to, intervals[next]!.from) !== 0) {
      return `interval ${next} does not begin where interval ${i} ends, so they do not cover the circle`;
    }
    if (next > 0 && compareRotations(from, to) >= 0) return `interval ${i} is out of order`;
    if (core === null) continue;
    if (core >= cores.length) return `interval ${i} names core ${core}, and there is none`;
    if (turnBetween(from, to) > 2 * cores[core]!.half_angle) return `interval ${i} is too wide for core ${core}`;
  }
  return undefined;
}

/** About another pivot the robot must still be the same one, to the last bit, and its bounds must mean the same. */
function faultOfPivot({ robot, confine }: World, pivot: Point): string | undefined {
  if (confine === "reference" && (pivot[0] !== 0 || pivot[1] !== 0)) {
    return "its pivot must be [0, 0] under confine: reference";
  }
  const isExact = (value: number, axis: number): boolean =>
    Dyadic.of(value).minus(Dyadic.of(pivot[axis]!)).compare(Dyadic.of(value - pivot[axis]!)) === 0;
  return robot.every((vertex) => vertex.every(isExact)) ? undefined : "measuring from its pivot would round the robot";
}
