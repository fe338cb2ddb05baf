import { existsSync } from "node:fs";
import { join, relative } from "node:path";
import { runAgainst, SIDES } from "../experiment/against/against.ts";
import { forgetInheritedRepository } from "../experiment/against/git.ts";
import { commitOf, pathWithin, repositoryOf } from "../experiment/against/repository.ts";
import { SideError } from "../experiment/against/side.ts";
import { defaultJobs } from "../experiment/provenance.ts";
import { newFolder } from "../experiment/run_experiment.ts";
import { draftOf, type Experiment } from "../experiment/spec/load.ts";
import { commandLine } from "../report/format.ts";
import { checkReportFile, writeReport } from "../report/report_file.ts";
import { compare } from "../results/comparison/compare.ts";
import { atFile } from "../results/files.ts";
import { InputError } from "../support/input_error.ts";
import { counted, printable, quoted } from "../support/printable.ts";
import type { Flags } from "./bench_flags.ts";
import { interruptibly } from "./bench_interruption.ts";
import { EXIT } from "./command.ts";
import { comparisonText, exitCodeOf, GATE_FLAGS, gateOptionsOf } from "./gate.ts";
import { printNote } from "./note.ts";

/** The flags that `--against` brings to `bench`. */
export const AGAINST_FLAGS = {
  against: {
    type: "string",
    value: "GIT_REF",
    description: "Run that commit and the working tree interleaved, and compare them. Exits with 1 for a regression.",
  },
  ...GATE_FLAGS,
} as const;

/** @throws InputError for flags that `--against` needs or excludes. */
export function checkAgainst(files: readonly string[], flags: Flags): void {
  const { threshold, gates } = gateOptionsOf(flags);
  if (flags.against === undefined) {
    if (threshold === undefined && gates === undefined) return;
    throw new InputError(`--${gates ? "gate" : "threshold"} is for a comparison; add --against GIT_REF`);
  }
  if (files.length > 1) throw new InputError("--against takes one spec; run it once for each");
  if (flags.rerun.length > 0) throw new InputError("--against runs both sides afresh; remove --rerun");
}

/** `bench --against`: measures a commit and the working tree, and gives the gate's exit code. */
export async function benchAgainst(file: string, flags: Flags): Promise<number> {
  const { out, jobs = defaultJobs() } = flags;
  forgetInheritedRepository();
  const { experiment, notes } = await draftOf(file, {});
  for (const note of notes) printNote(note);
  if (!flags["allow-commands"]) checkHarmless(experiment);
  await checkPlaces(flags);
  const repository = await repositoryOf(experiment), base = await commitOf(repository, flags.against!);

  const { name, scenes, planners, seeds } = experiment.spec;
  const sizes = [counted(scenes.length, "scene"), counted(planners.length, "planner"), counted(seeds.length, "seed")];
  let folder = "";
  const makeFolder = (): string => folder = out === undefined ? ignoredFolder(name) : madeFolder(out);
  try {
    const sides = await interruptibly("A comparison is not resumed; run it anew.", (watchers) => {
      const scope = `${name}: ${sizes.join(", ")}, ${counted(jobs, "job")}`;
      watchers.onNote(`${scope}, in ${repository.root} against ${flags.against} (${base.commit.slice(0, 7)})`);
      return runAgainst(experiment, { ...watchers, repository, base, jobs, makeFolder });
    });
    if (typeof sides === "number") return sides;
    const comparison = compare(...sides, gateOptionsOf(flags)),
      report = flags.report ?? join(folder, "comparison.html");
    console.log(comparisonText(comparison));
    const { comparisonPage } = await import("../report/comparison/page.ts");
    await writeReport(report, comparisonPage(comparison));
    console.error(`Report: ${printable(report)}`);
    return exitCodeOf(comparison);
  } catch (error) {
    if (!(error instanceof SideError)) throw error;
    console.error(`error: ${error.message.split("\n").map(printable).join("\n")}`);
    return EXIT.unrunnable;
  }
}

function checkHarmless({ spec, file }: Experiment): void {
  const code = [spec.build, ...spec.planners.map(({ command, module }) => module ? [module] : command)].find(Boolean);
  if (!code) return;
  const cause = `this would run ${quoted(commandLine(code))}`;
  throw new InputError(`${file}: ${cause}; if you trust the spec and both commits, add --allow-commands`);
}

async function checkPlaces({ out, report }: Flags): Promise<void> {
  if (report !== undefined) await checkReportFile(report);
  if (out === undefined) return;
  const places = SIDES.map((side) => join(out, side)), taken = places.find((place) => existsSync(place));
  if (taken) {
    throw new InputError(`${taken}: it exists, and a comparison is not resumed; remove it, or choose another --out`);
  }
  if (report === undefined) return await checkReportFile(join(out, "comparison.html"));
  if (relative(out, report) === "" || places.some((place) => pathWithin(place, report) !== undefined)) {
    throw new InputError(`${report}: the results need that place; choose another for --report`);
  }
}

function madeFolder(folder: string): string {
  atFile(folder, () => Deno.mkdirSync(folder, { recursive: true }));
  return folder;
}

/** The usual place lies in the checkout, where git must see no change. */
function ignoredFolder(name: string): string {
  const folder = newFolder(`${name}-against`);
  atFile(folder, () => Deno.writeTextFileSync(join(folder, ".gitignore"), "*\n"));
  return folder;
}
