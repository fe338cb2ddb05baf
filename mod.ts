/**
 * Reproducible experiments with motion planners that move a polygon among polygons.
 *
 * ```ts
 * import { loadExperiment, loadScene, plan, renderReport, runExperiment } from "./mod.ts";
 *
 * const scene = await loadScene("experiments/scenes/door.json");
 * const { status, path } = plan(scene, { planner: "rrt-connect", seed: 7 });
 *
 * const results = await runExperiment(await loadExperiment("experiments/quick.yaml"));
 * await Deno.writeTextFile("quick.html", await renderReport([results]));
 * ```
 *
 * Bad input throws an {@link InputError}. Experiments need `-RWES --allow-run`.
 *
 * @module
 */
import { CollisionChecker } from "./src/geometry/collision.ts";
import type { Pose } from "./src/geometry/types.ts";
import { Workspace } from "./src/geometry/workspace.ts";
import type { ReportOptions } from "./src/report/report.ts";
import type { Results } from "./src/results/results.ts";
import type { Scene } from "./src/scene/scene.ts";

export { InputError } from "./src/support/input_error.ts";

export { loadScene } from "./src/scene/load.ts";
export type { Scene } from "./src/scene/scene.ts";
export type { Path, Point, Pose, Query } from "./src/geometry/types.ts";

export { plan, type PlanOptions, type PlanResult } from "./src/experiment/plan.ts";
export type { Answer, Budget, Params, ParamSchema, Planner, PlannerInput, Solver } from "./src/planners/planner.ts";
export type { Random } from "./src/support/random.ts";

export { type Experiment, loadExperiment, type LoadOptions } from "./src/experiment/spec/load.ts";
export { runExperiment, type RunOptions } from "./src/experiment/run_experiment.ts";
export type { Progress } from "./src/experiment/progress.ts";

export { readResults } from "./src/results/read.ts";
export type { Results } from "./src/results/results.ts";
export type { Row, Status } from "./src/results/row.ts";
export type { Summary } from "./src/results/summary.ts";
export type { ReportOptions } from "./src/report/report.ts";

/** The collision checks that the built-in baselines use and that the harness judges paths by. */
export interface Checker {
  /** Whether the robot touches nothing at a pose. */
  isFree(pose: Pose): boolean;
  /** Whether all of a step from a free pose is free, and not only some poses along it. */
  isMotionFree(from: Pose, to: Pose): boolean;
}

/** A checker for a scene, for a planner of your own. Make it in `prepare`, so that its index is on the clock. */
export function checkerOf(scene: Scene): Checker {
  return new CollisionChecker(new Workspace(scene));
}

/**
 * A report of one or more results, as one HTML page that loads nothing and has no script.
 * @throws InputError if the baseline is not in the results.
 */
export async function renderReport(sources: readonly Results[], options: ReportOptions = {}): Promise<string> {
  // The charts' library is large, and has no place in the process of a planner that imports this module.
  return (await import("./src/report/report.ts")).renderReport(sources, options);
}
