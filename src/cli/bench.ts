import { join, relative, resolve } from "node:path";
import { Agenda } from "../experiment/agenda.ts";
import { defaultJobs, OWN_ROOT } from "../experiment/provenance.ts";
import { fileNameOf, MOST_JOBS, newFolder, runExperiment, type RunOptions } from "../experiment/run_experiment.ts";
import { type Draft, draftOf, type Experiment, type Preview } from "../experiment/spec/load.ts";
import { commandLine } from "../report/format.ts";
import { checkReportFile, writeReport } from "../report/report_file.ts";
import { FILES } from "../results/files.ts";
import type { Results } from "../results/results.ts";
import { type Status, STATUSES } from "../results/row.ts";
import { Store } from "../results/store.ts";
import type { Arguments } from "../support/arguments.ts";
import { InputError } from "../support/input_error.ts";
import { suggestion } from "../support/nearest_name.ts";
import { counted, printable, quoted } from "../support/printable.ts";
import { systemCodeOf } from "../support/text_file.ts";
import { agendaText, summaryText } from "./bench_tables.ts";
import { type Command, defineCommand, EXIT } from "./command.ts";
import { ProgressLine } from "./progress_line.ts";

const QUICK_SUITE = join(OWN_ROOT, "experiments", "quick.yaml");

/** The exit codes that a shell gives for these signals. */
const INTERRUPTIONS = Deno.build.os === "windows" ? { SIGINT: 130 } : { SIGINT: 130, SIGTERM: 143 };

const FLAGS = {
  out: {
    type: "string",
    value: "DIR",
    description: "The results folder, to start, resume or extend. By default a new one under results/NAME/.",
  },
  report: { type: "string", value: "FILE", description: "Where the report goes. By default reports/NAME.html." },
  jobs: {
    type: "integer",
    value: "N",
    min: 1,
    max: MOST_JOBS,
    description: "How many runs go on at a time. By default half the cores.",
  },
  "dry-run": {
    type: "boolean",
    description: "Check the spec and count its runs. Start no build or command, and write nothing.",
  },
  "allow-commands": {
    type: "boolean",
    description: "Let the spec's build, commands and modules run, with all of your rights.",
  },
  rerun: {
    type: "strings",
    value: "STATUS",
    description: "Repeat the runs in --out that ended so, such as crashed or timeout.",
  },
} as const;

type Flags = Arguments<typeof FLAGS>["flags"];

/** A spec, and where its results and its report go. */
interface Bench extends Preview {
  readonly out: string | undefined;
  readonly report: string;
}

/** `bench`: runs experiments, and writes their results and reports. */
export const command: Command = defineCommand({
  operands: ["[SPEC…]"],
  description:
    "Runs the experiment of each spec, and writes its results and a report. With no spec, the quick suite.\n" +
    "With several, each gets a folder of its name within --out.",
  flags: FLAGS,
  examples: [
    "",
    "experiments/paper/ablation.yaml --jobs 2",
    "mine.yaml --allow-commands --out results/mine --rerun crashed",
  ],
  async run({ operands, flags }): Promise<number> {
    const options = { jobs: flags.jobs ?? defaultJobs(), rerun: statusesOf(flags) };
    const benches = await prepare(operands, flags, options.rerun);
    let code: number = EXIT.done;
    for (const bench of benches) {
      if (bench !== benches[0]) console.log();
      if (flags["dry-run"]) {
        const limits = previewRemarks(bench, flags["allow-commands"]);
        console.log([agendaText(agendaOf(bench, options.rerun), options.jobs), ...limits].join("\n"));
      } else {
        code = Math.max(code, await perform(bench, options));
      }
      if (code > EXIT.badInput) break;
    }
    return code;
  },
});

function statusesOf({ rerun, out }: Flags): Status[] {
  if (rerun.length > 0 && out === undefined) {
    throw new InputError("--rerun repeats stored runs; name their folder with --out");
  }
  return rerun.flatMap((list) => list.split(",")).map((word) => {
    const status = STATUSES.find((known) => known === word);
    if (status === undefined) throw new InputError(`--rerun can't be ${quoted(word)}; ${suggestion(word, STATUSES)}`);
    return status;
  });
}

/** Checks every spec before the first run starts. */
async function prepare(files: readonly string[], flags: Flags, rerun: readonly Status[]): Promise<Bench[]> {
  if (files.length > 1 && flags.report !== undefined) {
    throw new InputError("--report takes one spec's report; leave it out, and each goes to reports/NAME.html");
  }
  const drafts = new Map<string, Draft>();
  for (const file of files.length > 0 ? files : [QUICK_SUITE]) {
    const draft = await draftOf(file, { allowCommands: flags["allow-commands"] });
    const name = fileNameOf(draft.experiment.spec.name), other = drafts.get(name)?.experiment.file;
    if (other) throw new InputError(`${other} and ${file} are both named ${quoted(name)}; rename one`);
    drafts.set(name, draft);
  }

  const benches: Bench[] = [];
  for (const [name, draft] of drafts) {
    const out = flags.out !== undefined && drafts.size > 1 ? join(flags.out, name) : flags.out;
    const report = flags.report ?? join("reports", `${name}.html`);
    if (out !== undefined && ["", ...Object.values(FILES)].includes(relative(out, report))) {
      throw new InputError(`${report}: the results need that place; choose another for --report`);
    }
    await checkReportFile(report);
    const { experiment, unchecked } = flags["dry-run"]
      ? asIfStored(await draft.preview(), out)
      : { experiment: await draft.complete(), unchecked: [] };
    const bench = { experiment: files.length > 0 ? experiment : { ...experiment, file: null }, out, report, unchecked };
    if (drafts.size > 1) agendaOf(bench, rerun);
    benches.push(bench);
  }
  return benches;
}

/** A planner that a dry run neither builds nor loads is taken to be that of the stored results. */
function asIfStored({ experiment, unchecked }: Preview, out: string | undefined): Preview {
  const stored = out === undefined || unchecked.length === 0 ? [] : new Store(out).manifest?.spec.planners ?? [];
  const planners = experiment.spec.planners.map((planner) => {
    const old = stored.find(({ label }) => label === planner.label);
    if (!old || !unchecked.includes(planner.label)) return planner;
    const params = planner.module ? { ...old.params, ...planner.params } : planner.params;
    return { ...planner, code: old.code, fixed_budget: old.fixed_budget, params };
  });
  return { experiment: { ...experiment, spec: { ...experiment.spec, planners } }, unchecked };
}

/** What a dry run has left unchecked, and what of the user's the bench itself would run. */
function previewRemarks({ experiment: { spec }, unchecked }: Preview, areCommandsAllowed: boolean): string[] {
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

function agendaOf({ experiment, out }: Bench, rerun: readonly Status[]): Agenda {
  return new Agenda(experiment, out === undefined ? undefined : new Store(out), rerun);
}

async function perform(bench: Bench, options: RunOptions): Promise<number> {
  const results = await measure(bench.experiment, bench.out ?? newFolder(bench.experiment.spec.name), options);
  if (typeof results === "number") return results;
  console.log(`${summaryText(results)}\n\nResults: ${printable(results.folder)}`);
  const { renderReport } = await import("../report/report.ts");
  await writeReport(bench.report, renderReport([results]));
  console.log(`Report:  ${printable(resolve(bench.report))}`);
  if (results.summary.some(({ runs }) => runs > 0)) return EXIT.done;
  throw new InputError(
    "nothing was measured: at every robot_scale the robot collides at a start or a goal; try smaller ones",
  );
}

/** The results, or the exit code of an interruption. */
async function measure(experiment: Experiment, out: string, options: RunOptions): Promise<Results | number> {
  using line = new ProgressLine();
  using cleanup = new DisposableStack();
  const interruption = new AbortController(), { signal } = interruption;
  for (const [name, code] of Object.entries(INTERRUPTIONS) as [Deno.Signal, number][]) {
    // A second signal does not wait: the workers end by themselves when the harness has gone.
    const stop = (): void => signal.aborted ? Deno.exit(code) : interruption.abort(code);
    Deno.addSignalListener(name, stop);
    cleanup.defer(() => Deno.removeSignalListener(name, stop));
  }
  const { name, scenes, planners, seeds } = experiment.spec;
  const sizes = [counted(scenes.length, "scene"), counted(planners.length, "planner"), counted(seeds.length, "seed")];
  line.note(`${name}: ${sizes.join(", ")}, ${counted(options.jobs!, "job")}, into ${out}`);
  const advice = `The finished runs are kept. To go on, run the command again with --out ${out}`;
  try {
    const results = await runExperiment(experiment, {
      ...options,
      out,
      signal,
      onProgress: (progress) => line.show(progress),
      onNote: (message) => line.note(message),
    });
    signal.throwIfAborted();
    return results;
  } catch (error) {
    if (signal.aborted) {
      line.note(`Interrupted. ${advice}`);
      return signal.reason;
    }
    const isFull = error instanceof InputError && /ENOSPC|EDQUOT|EFBIG/.test(systemCodeOf(error.cause) ?? "");
    throw isFull ? new InputError(`${error.message}\n${advice}`) : error;
  }
}
