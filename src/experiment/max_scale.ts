import { counterclockwise, turnAt } from "../geometry/ring.ts";
import type { Ring } from "../geometry/types.ts";
import { withRobotScale } from "../scene/robot_scale.ts";
import type { Scene } from "../scene/scene.ts";
import { InputError } from "../support/input_error.ts";
import { faultsOfQueries } from "./invalid_query.ts";
import type { PlanOptions, PlanResult } from "./plan.ts";
import { ScaleSearch, type Showing } from "./scale_search.ts";

/** One end of a bracket. */
export interface Trial {
  readonly scale: number;
  /** With the robot at that scale. */
  readonly scene: Scene;
  /** There is none where the robot collides at the start or the goal. */
  readonly result?: PlanResult;
  readonly collision?: string;
}

/** Two scales of a robot, each with what was shown there. An end that was not found is missing. */
export interface Bracket {
  /** It has a checked path. */
  readonly low?: Trial;
  /** It has a checked proof that there is no path, or else a collision. */
  readonly high?: Trial;
  /** The trial at scale 1. */
  readonly given: Trial;
  /** Whether each copy of the robot holds all smaller ones, so that the two ends speak for all scales beyond them. */
  readonly isNested: boolean;
  readonly trials: number;
  /** With the checks. */
  readonly time_s: number;
}

/** Answers the query for a scaled robot, and checks the answer. */
export type Trier = (scene: Scene, limits: Pick<PlanOptions, "timeLimit" | "workLimit">) => PlanResult;

/**
 * Narrows a bracket round the scale at which a query loses its path, until the time limit or nine digits. Each trial
 * has a limit of work, so the scales that are tried depend on the seed alone, and the clock only says how many.
 */
export function maxScale(scene: Scene, query: number, timeLimit: number, answer: Trier): Bracket {
  const began = performance.now(), seconds = (): number => (performance.now() - began) / 1000;
  const isNested = isStarShaped(scene.robot), search = new ScaleSearch(isNested), tried = new Map<number, Trial>();
  for (let scale = search.next(); scale !== undefined; scale = search.next()) {
    const scaled = scaledIfPossible(scene, scale), left = tried.size === 0 ? timeLimit : timeLimit - seconds();
    if (scaled === undefined || left <= 0) break;
    const collision = faultsOfQueries(scaled)[query];
    const result = collision ? undefined : answer(scaled, { timeLimit: left, workLimit: search.workLimit });
    if (result?.status.startsWith("invalid")) throw new Error(`at scale ${scale}, ${result.status}: ${result.reason}`);
    tried.set(scale, { scale, scene: scaled, result, collision });
    search.record(scale, showingOf(result));
  }
  const given = tried.get(1)!, low = tried.get(search.low);
  // With no path to go by, and nothing that follows from a smaller scale, the robot as it is tells the most.
  const high = low || isNested ? tried.get(search.high) : [given].find(({ result }) => result?.proof);
  return { low, high, given, isNested, trials: tried.size, time_s: seconds() };
}

function showingOf(result: PlanResult | undefined): Showing {
  if (result === undefined || result.status === "no-path") return "blocked";
  return result.status === "solved" ? "fits" : "undecided";
}

function scaledIfPossible(scene: Scene, scale: number): Scene | undefined {
  try {
    return withRobotScale(scene, scale);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Whether the origin sees all of a polygon. */
function isStarShaped(robot: Ring): boolean {
  return counterclockwise(robot).every((to, i, ring) => turnAt(ring.at(i - 1)!, to, [0, 0]) >= 0);
}
