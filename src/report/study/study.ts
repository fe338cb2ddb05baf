import type { Results } from "../../results/results.ts";
import type { Scene } from "../../scene/scene.ts";
import { InputError } from "../../support/input_error.ts";
import { distinct, groups } from "../../support/lists.ts";
import { suggestion } from "../../support/nearest_name.ts";
import { counted, quoted } from "../../support/printable.ts";
import { t80Name, whole } from "../format.ts";
import { type Configuration, type Entrant, rowsByConfiguration } from "./entrants.ts";
import { compared, type Comparison, type Outcome, outcomeOf, ranked } from "./outcome.ts";
import { scenesOf } from "./scenes.ts";
import { namedSources, type Source } from "./sources.ts";

/** What OMPL and MoveIt call their PRM. */
const LOGGED_PRM = /^(geometric_)?PRM(kConfigDefault|$| )/i;

/** Results, arranged for a reader: all that a report's sections draw on. */
export interface Study {
  readonly title: string;
  readonly sources: readonly Source[];
  /** The share of runs that must succeed: the first source's `required_success`. */
  readonly share: number;
  /** What the time to reach that share is called: "t80", as a rule. */
  readonly t80: string;
  readonly entrants: readonly Entrant[];
  readonly configurations: readonly Configuration[];
  readonly problems: readonly Problem[];
  readonly baseline: Baseline | undefined;
}

/** What speed-ups are taken over. On each problem the best of its configurations stands for it. */
export interface Baseline {
  readonly name: string;
  readonly configurations: readonly Configuration[];
}

/** One query of a scene, with the robot at one scale. */
export interface Problem {
  readonly name: string;
  /** With the robot at scale 1. Its name has its source's where two sources mean different scenes by it. See `hasGeometry`. */
  readonly scene: Scene;
  readonly query: number;
  readonly scale: number;
  /** In the order of the study's configurations. There is at least one. */
  readonly outcomes: readonly Outcome[];
  readonly baseline: Outcome | undefined;
  /** Over the baseline, for the other outcomes that have one. */
  readonly speedUps: ReadonlyMap<Outcome, Comparison>;
}

/**
 * Arranges results.
 * @throws InputError if there are none, or if no label or configuration has the baseline's name.
 */
export function studyOf(results: readonly Results[], baselineName?: string): Study {
  if (results.length === 0) throw new InputError("a report needs results; give at least one results folder");
  const sources = namedSources(results), share = sources[0]!.manifest.spec.required_success;
  const parts = rowsByConfiguration(sources), scenes = scenesOf(sources);
  const configurations = distinct(parts.map(({ configuration }) => configuration));
  const entrants = distinct(configurations.map(({ entrant }) => entrant));
  const baseline = baselineName === undefined ? defaultBaseline(entrants) : baselineNamed(baselineName, entrants);
  const isScaled = sources.some(({ manifest }) => manifest.spec.robot_scale.some((scale) => scale !== 1));

  const outcomes = parts.flatMap((part) =>
    groups(part.rows.filter((row) => row.status !== "invalid-query"), (r) => `${r.query} ${r.robot_scale} ${r.scene}`)
      .map((rows) => outcomeOf({ ...part, rows }, share))
  );
  const byScene = Map.groupBy(outcomes, ({ source, rows }) => scenes.get(source)!.get(rows[0]!.scene));
  const inBaseline = new Set(baseline?.configurations);
  const problems = distinct([...scenes.values()].flatMap((byName) => [...byName.values()])).flatMap((scene) =>
    groups(byScene.get(scene) ?? [], ({ rows }) => `${rows[0]!.query} ${rows[0]!.robot_scale}`).map((outcomes) => {
      const { query, robot_scale: scale } = outcomes[0]!.rows[0]!;
      const name = `${queryName(scene, query)}${isScaled ? ` at scale ${scale}` : ""}`;
      const [best] = ranked(outcomes.filter(({ configuration }) => inBaseline.has(configuration)));
      return { name, scene, query, scale, outcomes, baseline: best, speedUps: speedUpsOver(best, outcomes, share) };
    }).sort((a, b) => a.query - b.query || a.scale - b.scale)
  );
  const title = distinct(sources.map(({ manifest }) => manifest.spec.name)).join(" + ");
  return {
    title,
    sources,
    share,
    t80: t80Name(share),
    entrants,
    configurations,
    problems,
    baseline,
  };
}

/** A scene's name, with the query's number if it has several. */
export function queryName(scene: Scene, query: number): string {
  return scene.queries.length > 1 ? `${scene.name} (query ${query})` : scene.name;
}

/** What a study's problems are to its reader. */
export function problemNoun({ problems }: Study): string {
  return distinct(problems.map(({ scene }) => scene)).length === problems.length ? "scene" : "problem";
}

/** As in "3 of 5 scenes". */
export function among(study: Study, count: number): string {
  const { length } = study.problems, noun = problemNoun(study);
  if (count < length) return `${whole(count)} of ${counted(length, noun)}`;
  return length === 2 ? `both ${noun}s` : `all ${counted(length, noun)}`;
}

function defaultBaseline(entrants: readonly Entrant[]): Baseline | undefined {
  if (entrants.length < 2) return undefined;
  return entrants.find(({ spec }) => spec.planner === "prm") ??
    entrants.find(({ spec }) => spec.planner === "imported" && LOGGED_PRM.test(spec.label)) ?? entrants[0];
}

function baselineNamed(name: string, entrants: readonly Entrant[]): Baseline {
  const entrant = entrants.find((one) => one.name === name) ?? entrants.find(({ spec }) => spec.label === name);
  if (entrant) return entrant;
  const configuration = entrants.flatMap(({ configurations }) => configurations).find((one) => one.name === name);
  if (configuration) return { name, configurations: [configuration] };
  const cure = suggestion(name, entrants.map((entrant) => entrant.name));
  throw new InputError(`the baseline ${quoted(name)} is no label of these results; ${cure}`);
}

function speedUpsOver(base: Outcome | undefined, outcomes: readonly Outcome[], share: number): Problem["speedUps"] {
  return new Map(outcomes.flatMap((outcome) => {
    const comparison = base && outcome !== base && compared(base, outcome, share);
    return comparison ? [[outcome, comparison]] : [];
  }));
}
