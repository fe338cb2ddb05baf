import { join } from "node:path";
import type { Interleaving } from "../../results/comparison/interleaving.ts";
import { atFile } from "../../results/files.ts";
import { lockFolder } from "../../results/lock.ts";
import { contestKey, FORMAT_VERSION, type Manifest, type Winner } from "../../results/manifest.ts";
import type { Results } from "../../results/results.ts";
import { Store } from "../../results/store.ts";
import { InputError } from "../../support/input_error.ts";
import { groups } from "../../support/lists.ts";
import { quoted } from "../../support/printable.ts";
import { Agenda } from "../agenda.ts";
import { provenanceOf } from "../provenance.ts";
import { type RunOptions, runPart } from "../run_experiment.ts";
import { fieldsOf, type Setting } from "../runs.ts";
import type { Experiment } from "../spec/load.ts";
import { copyCommit, copyWorkingTree, lendDependencies, mirrored, placeIn } from "./copies.ts";
import type { Commit, Repository } from "./repository.ts";
import { Scratch } from "./scratch.ts";
import { type Side, SideError, sideIn } from "./side.ts";
import { roundsFor, takeTurns } from "./turns.ts";

/** The folders of the two sides' results. */
export const SIDES = ["base", "new"] as const;

/** Those of their copies. The names are equally long, since even the length of a path can move a program's time. */
const MIRRORS = ["a", "b"] as const;

/** How runtimes say that a program never got as far as its first request. */
const NO_START =
  /^while loading|\b(Syntax|Indentation|Import|ModuleNotFound)Error\b|Cannot find module|No such file|error while loading shared|code 12[67]\b/;

/** What the working tree is measured against, and how. */
export interface AgainstOptions extends Required<Omit<RunOptions, "out" | "rerun">> {
  readonly repository: Repository;
  readonly base: Commit;
  /** Makes the folder for the results, once both sides are ready. */
  makeFolder(): string;
}

/**
 * Runs a spec with the planners of a commit and with those of the working tree, interleaved.
 * @param draft A spec of which nothing has run, and whose commands are allowed.
 * @throws SideError if a side can't be built or run.
 */
export async function runAgainst(draft: Experiment, options: AgainstOptions): Promise<[Results, Results]> {
  const { repository, base, jobs, signal, onNote } = options, { root } = repository;
  const names = [`commit ${base.commit.slice(0, 7)}`, "the working tree"] as const;
  const copiers = [
    (copy: string) => copyCommit(root, base.commit, copy),
    (copy: string) => copyWorkingTree(root, copy),
  ];
  await using scratch = new Scratch(signal);
  const bench = await provenanceOf(draft.file, root, jobs), sides: Side[] = [];
  // The working tree is first: it is copied before it can change, and a slip in the spec is not laid to the commit.
  for (const i of [1, 0]) {
    const mirror = join(scratch.folder, MIRRORS[i]!);
    try {
      if (draft.spec.build) onNote(`Building ${names[i]}`);
      await copiers[i]!(placeIn(mirror, root));
      if (!draft.spec.build) await lendDependencies(root, mirrored(root, mirror));
      signal.throwIfAborted();
      sides[i] = await sideIn(mirror, repository, draft, signal);
    } catch (error) {
      throw error instanceof InputError ? notBuilt(names[i]!, error, { from: mirror, draft }) : error;
    }
  }
  const winners = await winnersOf(sides[1]!.experiment, join(scratch.folder, "tuning"), options);
  const settings = settingsOf(sides, winners), folder = options.makeFolder();

  using stack = new DisposableStack();
  const interleaving: Interleaving = { id: crypto.randomUUID(), rounds: roundsFor(draft.spec, jobs) };
  const manifestOf = (i: number, finished: string | null): Manifest => {
    const own = { ...bench, ...i === 0 && { ...base, dirty: false }, finished, interleaving };
    const chosen = winners.map((winner) => ({ ...winner, params: settings[i]!.find(isFor(winner))!.paramsJson }));
    return {
      format_version: FORMAT_VERSION,
      spec: sides[i]!.record,
      scenes: draft.scenes,
      winners: chosen,
      benches: [own],
    };
  };
  const players = SIDES.map((name, i) => {
    const out = join(folder, name);
    atFile(out, () => Deno.mkdirSync(out));
    stack.use(lockFolder(out));
    const store = stack.use(new Store(out));
    store.begin(manifestOf(i, null));
    return { store, settings: settings[i]! };
  });
  await takeTurns(draft.spec, players, options);
  const [before, after] = players.map(({ store }, i) => {
    store.describe(manifestOf(i, new Date().toISOString()));
    return store.summarise();
  });
  checkRan(before!, names[0], /^/);
  // A planner that starts and then always crashes is a regression.
  checkRan(after!, names[1], NO_START);
  return [before!, after!];
}

function notBuilt(name: string, error: InputError, { from, draft }: { from: string; draft: Experiment }): SideError {
  const isMissing = !draft.spec.build && error.message.includes("matches no file");
  const cure = isMissing
    ? "\nFiles that git ignores are not copied, and a commit has only what was committed. Commit it, or let a build make it."
    : "";
  return new SideError(`${name} could not be built or run:\n${error.message.replaceAll(from, "")}${cure}`);
}

/** Tuning goes by the clock, so it is done once: else the two sides might measure different winners by chance. */
async function winnersOf(experiment: Experiment, out: string, options: AgainstOptions): Promise<readonly Winner[]> {
  if (!experiment.spec.tune) return [];
  const { jobs, signal, onNote, onProgress } = options;
  onNote("Tuning the working tree; both sides then measure its winners");
  return (await runPart(experiment, { isTuningOnly: true }, { out, jobs, signal, onNote, onProgress })).manifest
    .winners;
}

function isFor(winner: Winner): (setting: Setting) => boolean {
  return ({ stage, planner }) =>
    contestKey(winner) === contestKey({ scene: stage.scene.name, robot_scale: stage.scale, label: planner.label });
}

/** What each side measures. Its defaults are its own, so a counterpart is known by the values that the spec sweeps. */
function settingsOf([base, next]: readonly Side[], winners: readonly Winner[]): Setting[][] {
  const agenda = new Agenda(next!.experiment, undefined, []);
  for (const winner of winners) agenda.crown(winner);
  const oldFields = fieldsOf(base!.experiment.spec, base!.experiment.scenes);
  const pairs = agenda.fields.flatMap((field, i) =>
    agenda.measured(field).map((setting) => {
      const swept = Object.keys(setting.params).filter((name) => setting.planner.params[name]!.length > 1);
      const old = oldFields[i]!.find(({ params }) => swept.every((name) => params[name] === setting.params[name]));
      if (old) return [old, setting] as const;
      throw new SideError(`the commit's ${quoted(setting.planner.label)} does not take ${setting.paramsJson}`);
    })
  );
  return [pairs.map(([old]) => old), pairs.map(([, setting]) => setting)];
}

function checkRan({ rows, folder }: Results, name: string, causes: RegExp): void {
  const failed = groups(rows.filter(({ status }) => status !== "invalid-query"), ({ label }) => label)
    .find((some) => some.every(({ status, reason }) => status === "crashed" && causes.test(reason ?? "")))?.[0];
  if (!failed) return;
  const cause = `every run of ${quoted(failed.label)} crashed: ${failed.reason}`;
  throw new SideError(`${name} could not be run: ${cause}\nIts runs are in ${folder}`);
}
