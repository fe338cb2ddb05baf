import type { Params, ParamValue } from "../planners/planner.ts";
import type { PlannerSpec, Spec } from "../results/manifest.ts";
import type { Phase } from "../results/row.ts";
import { identityOf, runIdOf, sceneHash, stageKey } from "../results/run_id.ts";
import { withRobotScale } from "../scene/robot_scale.ts";
import type { Scene } from "../scene/scene.ts";
import { canonicalJson } from "../support/canonical.ts";
import { faultsOfQueries } from "./invalid_query.ts";
import type { Limits } from "./outcome.ts";

export { runIdOf, sceneHash };

/** A scene with its robot at one scale. */
export interface Stage {
  /** Stands for the scene's content and the scale. */
  readonly key: string;
  readonly scene: Scene;
  readonly scale: number;
  /** For each query, why it can't be asked at this scale, if it can't. */
  readonly faults: readonly (string | undefined)[];
  /** The queries of each run: all together if they share a roadmap, or else one by one. */
  readonly batches: readonly (readonly number[])[];
}

/** A planner with one value for each parameter, on a stage. */
export interface Setting {
  readonly stage: Stage;
  readonly planner: PlannerSpec;
  readonly params: Params;
  /** As in a row. */
  readonly paramsJson: string;
  readonly limits: Limits;
  /** All that its runs' ids have in common. */
  readonly identity: string;
}

/** One start of a planner, which gives a row for each of its queries. */
export interface Run extends Setting {
  readonly phase: Phase;
  readonly seed: number;
  readonly queries: readonly number[];
}

/** The settings of one label on one stage, among which `tune` chooses. */
export type Field = readonly Setting[];

/** The stage for a scene at a scale. */
export function stageOf(original: Scene, scale: number, spec: Spec): Stage {
  const scene = withRobotScale(original, scale), queries = [...scene.queries.keys()];
  const batches = spec.share_roadmap ? [queries] : queries.map((query) => [query]);
  return { key: stageKey(sceneHash(original), scale), scene, scale, faults: faultsOfQueries(scene), batches };
}

/** The setting for a configuration on a stage. */
export function settingOf(stage: Stage, planner: PlannerSpec, params: Params, spec: Spec): Setting {
  const limits = { time_limit: spec.time_limit, work_limit: planner.work_limit };
  const identity = identityOf(stage.key, planner, params, spec);
  return { stage, planner, params, paramsJson: canonicalJson(params), limits, identity };
}

/** Every combination of a planner's parameters. The last varies fastest. */
export function configurationsOf(sweep: Readonly<Record<string, readonly ParamValue[]>>): Params[] {
  return Object.entries(sweep).reduce<Params[]>(
    (partial, [name, values]) => partial.flatMap((params) => values.map((value) => ({ ...params, [name]: value }))),
    [{}],
  );
}

/** All that an experiment compares, by scene, then scale, then label. */
export function fieldsOf(spec: Spec, scenes: readonly Scene[]): Field[] {
  const stages = scenes.flatMap((scene) => spec.robot_scale.map((scale) => stageOf(scene, scale, spec)));
  return stages.flatMap((stage) =>
    spec.planners.filter((planner) => planner.scenes.includes(stage.scene.name))
      .map((planner) => configurationsOf(planner.params).map((params) => settingOf(stage, planner, params, spec)))
  );
}

/** The runs of some settings, seed by seed, so that the machine's drift hits all of them alike. */
export function* runsOf(settings: readonly Setting[], phase: Phase, seeds: readonly number[]): Generator<Run, void> {
  for (const seed of seeds) {
    for (const setting of settings) {
      for (const queries of setting.stage.batches) yield { ...setting, phase, seed, queries };
    }
  }
}

/** The ids of the rows of some settings, in the order of their runs. */
export function rowIdsOf(settings: readonly Setting[], phase: Phase, seeds: readonly number[]): IteratorObject<string> {
  return runsOf(settings, phase, seeds).flatMap((run) => run.queries.map((query) => runIdOf(run, query)));
}
