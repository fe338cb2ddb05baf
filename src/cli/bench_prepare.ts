// All that `bench` checks before the first run starts.
import { existsSync } from "node:fs";
import { join, relative } from "node:path";
import { Agenda, type Part } from "../experiment/agenda.ts";
import { OWN_ROOT } from "../experiment/provenance.ts";
import { fileNameOf } from "../experiment/run_experiment.ts";
import { type Draft, draftOf, type Preview } from "../experiment/spec/load.ts";
import { commandLine } from "../report/format.ts";
import { checkReportFile } from "../report/report_file.ts";
import { FILES } from "../results/files.ts";
import type { Status } from "../results/row.ts";
import { Store } from "../results/store.ts";
import { InputError } from "../support/input_error.ts";
import { printable, quoted } from "../support/printable.ts";
import { type Flags, partOf } from "./bench_flags.ts";
import { OWN_SPEC } from "./init.ts";
import { printNote } from "./note.ts";

const QUICK_SUITE = join(OWN_ROOT, "experiments", "quick.yaml");

/** A spec, the part of it to run, and where its results and its report go. */
export interface Bench extends Preview {
  readonly part: Part;
  readonly out: string | undefined;
  /** Undefined for a part, whose report would replace that of the whole. */
  readonly report: string | undefined;
}

/** The specs that were named, or else the one that `init` wrote here, or else the quick suite. */
export function specFiles(operands: readonly string[]): readonly string[] {
  return operands.length > 0 ? operands : [existsSync(OWN_SPEC) ? OWN_SPEC : QUICK_SUITE];
}

/** Checks every spec, and runs its build. */
export async function prepare(operands: readonly string[], flags: Flags, rerun: readonly Status[]): Promise<Bench[]> {
  if (operands.length > 1 && flags.report !== undefined) {
    throw new InputError("--report takes one spec's report; leave it out, and each goes to reports/NAME.html");
  }
  const drafts = new Map<string, Draft>();
  for (const file of specFiles(operands)) {
    const draft = await draftOf(file, { allowCommands: flags["allow-commands"] });
    for (const note of draft.notes) printNote(note);
    const name = fileNameOf(draft.experiment.spec.name), other = drafts.get(name)?.experiment.file;
    if (other) throw new InputError(`${other} and ${file} are both named ${quoted(name)}; rename one`);
    if (flags["tune-only"] && !draft.experiment.spec.tune) {
      throw new InputError(`${file}: it has no tune, so its shards need no --tune-only; start them at once`);
    }
    drafts.set(name, draft);
  }

  const benches: Bench[] = [];
  for (const [name, draft] of drafts) {
    const within = (folder?: string): string | undefined => folder && drafts.size > 1 ? join(folder, name) : folder;
    const out = within(flags.out), part = await partOf(flags, within(flags.tuned));
    const report = flags.report ?? (part.shard || part.isTuningOnly ? undefined : join("reports", `${name}.html`));
    if (report !== undefined) await checkReportPlace(report, out);
    const { experiment, unchecked } = flags["dry-run"]
      ? asIfStored(await draft.preview(), out, part)
      : { experiment: await draft.complete(), unchecked: [] };
    const isQuick = operands.length === 0 && experiment.file === QUICK_SUITE;
    const bench = { experiment: isQuick ? { ...experiment, file: null } : experiment, part, out, report, unchecked };
    if (drafts.size > 1 || out === undefined) agendaOf(bench, rerun);
    benches.push(bench);
  }
  return benches;
}

/** What a bench has to do. */
export function agendaOf({ experiment, out, part }: Bench, rerun: readonly Status[]): Agenda {
  return new Agenda(experiment, out === undefined ? undefined : new Store(out), rerun, part);
}

/** What a dry run has left unchecked, and what of the user's the bench itself would run. */
export function previewRemarks({ experiment: { spec }, unchecked }: Preview, areCommandsAllowed: boolean): string[] {
  const code = [spec.build, ...spec.planners.map(({ command, module }) => module ? [module] : command)]
    .flatMap((words) => words ? [`  ${commandLine(words)}`] : []);
  const doubt = spec.build
    ? "the build did not run, so its files and parameters are unchecked."
    : "its module was not loaded, so its parameters are unchecked. With --allow-commands a dry run loads it.";
  return [
    ...unchecked.map((label) => `${label}: ${doubt}`),
    ...code.length > 0 && !areCommandsAllowed ? ["The bench needs --allow-commands, to run:", ...new Set(code)] : [],
  ].map(printable);
}

async function checkReportPlace(report: string, out: string | undefined): Promise<void> {
  if (out !== undefined && ["", ...Object.values(FILES)].includes(relative(out, report))) {
    throw new InputError(`${report}: the results need that place; choose another for --report`);
  }
  await checkReportFile(report);
}

/** A planner that a dry run neither builds nor loads is taken to be that of the stored results. */
function asIfStored({ experiment, unchecked }: Preview, out: string | undefined, { tuned }: Part): Preview {
  const manifest = out === undefined || unchecked.length === 0 ? undefined : new Store(out).manifest;
  const stored = (manifest ?? tuned?.manifest)?.spec.planners ?? [];
  const planners = experiment.spec.planners.map((planner) => {
    const old = stored.find(({ label }) => label === planner.label);
    if (!old || !unchecked.includes(planner.label)) return planner;
    const params = planner.module ? { ...old.params, ...planner.params } : planner.params;
    return { ...planner, code: old.code, fixed_budget: old.fixed_budget, params };
  });
  return { experiment: { ...experiment, spec: { ...experiment.spec, planners } }, unchecked };
}
