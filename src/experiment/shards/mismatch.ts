import { contestKey, type PlannerSpec, type Winner } from "../../results/manifest.ts";
import { canonicalJson } from "../../support/canonical.ts";
import { quoted } from "../../support/printable.ts";
import { changedCode, changedParts, type Content } from "../extend.ts";

const LONGEST_VALUE = 60;

/** Each way in which an experiment is not the expected one. Where its files lie on a machine is none. */
export function mismatches(expected: Content, given: Content): string[] {
  const [was, now] = [expected, given].map(({ spec }) => ({ ...spec, planners: spec.planners.map((p) => p.label) }));
  const planners = given.spec.planners.flatMap((planner) => {
    const other = expected.spec.planners.find(({ label }) => label === planner.label);
    return (other ? plannerMismatches(other, planner) : []).map((text) => `planner ${quoted(planner.label)}: ${text}`);
  });
  const expectedScenes = new Map(expected.scenes.map((scene) => [scene.name, scene]));
  const scenes = given.scenes.flatMap((scene) => {
    const parts = changedParts(expectedScenes.get(scene.name) ?? scene, scene);
    return parts.length === 0 ? [] : [`the scene ${quoted(scene.name)} differs in its ${parts.join(" and ")}`];
  });
  return [...unequalKeys(was!, now!), ...scenes, ...planners];
}

/** Each contest that was not decided as expected. */
export function winnerMismatches(expected: readonly Winner[], given: readonly Winner[]): string[] {
  const [was, now] = [expected, given].map((all) => new Map(all.map((winner) => [contestKey(winner), winner])));
  return [...new Map([...was!, ...now!])].flatMap(([key, { label, scene }]) => {
    const [before, after] = [was!, now!].map((winners) => winners.get(key)?.params ?? "nothing");
    return before === after ? [] : [`for ${quoted(label)} on ${quoted(scene)} tuning chose ${after}, not ${before}`];
  });
}

function plannerMismatches(expected: PlannerSpec, given: PlannerSpec): string[] {
  const [was, now] = [expected, given].map(({ folder: _, code: __, ...rest }) => rest);
  // A module may import a file from outside the spec's folder, by a path that differs between machines.
  const [before, after] = [expected, given].map(({ code }) => Object.values(code).sort().join());
  const code = before === after ? [] : [`its code differs, in ${changedCode(expected.code, given.code).join(", ")}`];
  return [...unequalKeys(was!, now!), ...code];
}

function unequalKeys(expected: Record<string, unknown>, given: Record<string, unknown>): string[] {
  return Object.keys({ ...expected, ...given }).flatMap((key) => {
    const [was, now] = [expected[key], given[key]].map((value) => value == null ? "not set" : canonicalJson(value));
    if (was === now) return [];
    return [Math.max(was!.length, now!.length) > LONGEST_VALUE ? `its ${key} differ` : `${key} is ${now}, not ${was}`];
  });
}
