import { resolve } from "node:path";
import { defaultJobs } from "../experiment/provenance.ts";
import { newFolder, type RunOptions, runPart } from "../experiment/run_experiment.ts";
import { shardName } from "../experiment/shards/shard.ts";
import { type Request, requestOf } from "../experiment/slurm/request.ts";
import { runOnSlurm, unfinishedFolder } from "../experiment/slurm/run_on_slurm.ts";
import { checkSlurm } from "../experiment/slurm/scheduler.ts";
import { commandLine } from "../report/format.ts";
import { writeReport } from "../report/report_file.ts";
import type { Results } from "../results/results.ts";
import { InputError } from "../support/input_error.ts";
import { counted, printable } from "../support/printable.ts";
import { benchAgainst, checkAgainst } from "./bench_against.ts";
import { checkFlags, FLAGS, statusesOf } from "./bench_flags.ts";
import { interruptibly } from "./bench_interruption.ts";
import { agendaOf, type Bench, prepare, previewRemarks, specFiles } from "./bench_prepare.ts";
import { agendaText, summaryText } from "./bench_tables.ts";
import { type Command, defineCommand, EXIT } from "./command.ts";
import { OWN_SPEC } from "./init.ts";

/** How all the benches of one command are run. */
interface Manner extends Pick<RunOptions, "jobs" | "rerun"> {
  readonly slurm: Request | undefined;
}

/** `bench`: runs experiments, and writes their results and reports. */
export const command: Command = defineCommand({
  operands: ["[SPEC…]"],
  description: [
    "Runs the experiment of each spec, and writes its results and a report.",
    `With no spec, this folder's ${OWN_SPEC}, which init writes, or else the quick suite.`,
    "With several, each gets a folder of its name within --out.",
  ].join("\n"),
  flags: FLAGS,
  passesOn: "slurm",
  examples: [
    "",
    "experiments/paper/ablation.yaml --jobs 2",
    "mine.yaml --allow-commands --out results/mine --rerun crashed",
    "mine.yaml --allow-commands --against main",
    "mine.yaml --shard 1/4 --out shard-1",
    "mine.yaml --slurm -- --array=1-20 --partition=short --time=30",
  ],
  async run({ operands, flags, passedOn }): Promise<number> {
    const files = specFiles(operands);
    checkFlags(flags);
    checkAgainst(files, flags);
    if (flags.against !== undefined && !flags["dry-run"]) return await benchAgainst(files[0]!, flags);
    const rerun = statusesOf(flags), slurm = flags.slurm ? requestOf(passedOn) : undefined;
    if (slurm && !flags["dry-run"]) await checkSlurm();
    const benches = await prepare(operands, flags, rerun);
    let code: number = EXIT.done;
    for (const bench of benches) {
      if (bench !== benches[0]) console.log();
      if (flags["dry-run"]) {
        const tasks = slurm ? Math.min(slurm.shards, slurm.atOnce ?? Infinity, bench.experiment.spec.seeds.length) : 1;
        const jobs = tasks * (flags.jobs ?? (slurm ? 1 : defaultJobs()));
        const remarks = previewRemarks(bench, flags["allow-commands"]);
        if (flags.against !== undefined) {
          remarks.push("With --against each side does these runs, and repeats the short ones.");
        }
        console.log([agendaText(agendaOf(bench, rerun), jobs), ...remarks].join("\n"));
      } else {
        code = Math.max(code, await perform(bench, { jobs: flags.jobs, rerun, slurm }));
      }
      if (code > EXIT.badInput) break;
    }
    return code;
  },
});

async function perform(bench: Bench, manner: Manner): Promise<number> {
  const results = await measure(bench, manner), { part: { shard, isTuningOnly }, report } = bench;
  if (typeof results === "number") return results;
  console.log(`${summaryText(results)}\n\nResults: ${printable(results.folder)}`.trimStart());
  if (report !== undefined) {
    const { renderReport } = await import("../report/report.ts");
    await writeReport(report, renderReport([results]));
    console.log(`Report:  ${printable(resolve(report))}`);
  }
  if (shard) console.error(`These figures are of shard ${shardName(shard)} alone; merge joins the shards.`);
  if (isTuningOnly) console.error(`Give each shard ${printable(commandLine(["--tuned", results.folder]))}`);
  if (isTuningOnly || results.summary.some(({ runs }) => runs > 0)) return EXIT.done;
  throw new InputError(
    "nothing was measured: at every robot_scale the robot collides at a start or a goal; try smaller ones",
  );
}

/** The results, or the exit code of an interruption. */
function measure({ experiment, part, ...bench }: Bench, { slurm, jobs, rerun }: Manner): Promise<Results | number> {
  const { name, scenes, planners, seeds } = experiment.spec, { shard } = part;
  const out = bench.out ?? (slurm && unfinishedFolder(experiment)) ??
    newFolder(name, shard && `-shard-${shard.index}-of-${shard.count}`);
  const sizes = [
    counted(scenes.length, "scene"),
    counted(planners.length, "planner"),
    `${shard ? `shard ${shardName(shard)} of ` : ""}${counted(seeds.length, "seed")}`,
    slurm ? "on Slurm" : counted(jobs ?? defaultJobs(), "job"),
  ];
  return interruptibly(`The finished runs are kept. To go on, run the command again with --out ${out}`, (watchers) => {
    watchers.onNote(`${name}: ${sizes.join(", ")}, into ${out}`);
    const options = { ...watchers, out, jobs, rerun };
    return slurm ? runOnSlurm(experiment, slurm, options) : runPart(experiment, part, options);
  });
}
