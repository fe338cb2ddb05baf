// The working tree's spec, with the planners that one copy of the repository has.
import { existsSync } from "node:fs";
import { join, parse, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import type { PlannerSpec, Spec } from "../../results/manifest.ts";
import { readDocument } from "../../support/document.ts";
import { checkInTurn } from "../../support/faults.ts";
import { InputError } from "../../support/input_error.ts";
import { validate } from "../../support/validate.ts";
import { OWN_ROOT } from "../provenance.ts";
import { builtInCode } from "../spec/code.ts";
import { build } from "../spec/foreign.ts";
import type { Experiment } from "../spec/load.ts";
import { PlannerEntry } from "../spec/planner_entry.ts";
import { type PlannerData, specSchema } from "../spec/schema.ts";
import { mirrored } from "./copies.ts";
import { pathWithin, type Repository } from "./repository.ts";

const REGISTRY = "src/planners/registry.ts";

/** A side could not be built or run, so there is no verdict on it. */
export class SideError extends InputError {}

/** What one side runs. */
export interface Side {
  /** Its planners start in the copy. */
  readonly experiment: Experiment;
  /** For the manifest, which outlives the copy: its planners are where the spec has them. */
  readonly record: Spec;
}

/**
 * Builds the copy of a repository that lies in a mirror, and loads its planners.
 * @param draft The working tree's spec, of which nothing has run.
 * @throws InputError
 */
export async function sideIn(
  mirror: string,
  repository: Repository,
  draft: Experiment,
  signal: AbortSignal,
): Promise<Side> {
  const { root, ownFolder } = repository, copy = mirrored(root, mirror), home = Deno.realPathSync(draft.folder);
  const origin = await readDocument(draft.file!), data = validate(specSchema, origin.data, origin);
  const folder = pathWithin(root, home) === undefined ? home : mirrored(home, mirror);
  Deno.mkdirSync(folder, { recursive: true });
  const moved = (word: string): string => movedWord(word, { root, copy, from: home, to: folder });

  const { spec } = draft, ownRoot = ownFolder === undefined ? OWN_ROOT : join(copy, ownFolder);
  if (spec.build) await build(spec.build.map(moved), folder, (fault) => origin.errorAt(["build"], fault));
  const context = { origin, scenes: spec.scenes, workLimit: data.work_limit ?? null, memoryLimit: spec.memory_limit };
  const planners = await checkInTurn(data.planners, async (given, index): Promise<PlannerSpec> => {
    signal.throwIfAborted();
    const { label, planner } = spec.planners[index]!;
    const completed = (source: Partial<PlannerData>, folder: string): Promise<PlannerSpec> =>
      new PlannerEntry({ ...given, label, ...source }, index, { ...context, folder }).complete();
    if (given.planner !== undefined && ownFolder !== undefined) {
      return { ...await completed({ planner: undefined, module: builtInModule(planner, ownRoot) }, ownRoot), planner };
    }
    const { module, command, code } = given;
    return await completed(
      { module: module && moved(module), command: command?.map(moved), code: code?.map(moved) },
      folder,
    );
  });
  // A file that is not in the mirror, such as one of ours, is another way from the spec than from its copy.
  const fromHome = (code: PlannerSpec["code"]): PlannerSpec["code"] =>
    Object.fromEntries(
      Object.entries(code).map(([file, hash]) => {
        const path = resolve(folder, file), inner = pathWithin(mirror, path);
        return [relative(home, inner === undefined ? path : join(parse(root).root, inner)), hash];
      }),
    );
  const recorded = planners.map(({ params, fixed_budget, code }, index) => {
    const original = spec.planners[index]!;
    return {
      ...original,
      params,
      fixed_budget,
      code: original.folder === undefined ? builtInCode(ownRoot) : fromHome(code),
    };
  });
  return { experiment: { ...draft, folder, spec: { ...spec, planners } }, record: { ...spec, planners: recorded } };
}

/** A word of a command that may name something in the checkout, and would then be the same file on both sides. */
function movedWord(word: string, { root, copy, from, to }: Record<"root" | "copy" | "from" | "to", string>): string {
  const [, flag = "", path = ""] = /^(--?[\w-]+=)?(.*)$/s.exec(word)!;
  // From a spec that is in the copy too, a relative path is right as it is.
  const isPath = path.startsWith(sep) || (from === to && (path.includes(sep) || existsSync(resolve(from, path))));
  if (!isPath) return word.replaceAll(`${root}${sep}`, `${copy}${sep}`);
  const named = resolve(from, path);
  const inner = pathWithin(root, named) ?? (existsSync(named) ? pathWithin(root, Deno.realPathSync(named)) : undefined);
  return inner === undefined ? word : `${flag}${join(copy, inner)}`;
}

/**
 * Writes a module into a copy of mms-bench, whose default export is one of its built-in planners, and gives its name.
 * So that copy's planner and its dependencies run under the present harness, which times both sides alike.
 */
function builtInModule(name: string, ownRoot: string): string {
  const file = `built-in-${name}.ts`, quotedName = JSON.stringify(name);
  const lines = [
    `import { plannerNamed } from ${JSON.stringify(pathToFileURL(join(ownRoot, REGISTRY)))};`,
    `if (!plannerNamed(${quotedName})) throw new Error("this side has no such planner");`,
    `export default plannerNamed(${quotedName});`,
  ];
  Deno.writeTextFileSync(join(ownRoot, file), `${lines.join("\n")}\n`);
  return file;
}
