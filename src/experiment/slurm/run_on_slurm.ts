import { existsSync } from "node:fs";
import { join } from "node:path";
import { atFile, FILES } from "../../results/files.ts";
import { lockFolder } from "../../results/lock.ts";
import { readManifest } from "../../results/manifest_file.ts";
import type { Results } from "../../results/results.ts";
import type { Status } from "../../results/row.ts";
import { Store } from "../../results/store.ts";
import { InputError } from "../../support/input_error.ts";
import { counted } from "../../support/printable.ts";
import { Agenda } from "../agenda.ts";
import { parentFolder, type RunOptions } from "../run_experiment.ts";
import { mismatches } from "../shards/mismatch.ts";
import { shardName } from "../shards/shard.ts";
import type { Experiment } from "../spec/load.ts";
import { logOf, recordedJob, recordJob, sbatchOptions, writeScript } from "./job.ts";
import { pendingFolder } from "./places.ts";
import type { Request } from "./request.ts";
import { type Job, type QueuedTask, submit } from "./scheduler.ts";
import { beginTask, collectTasks, type Task, tasksDue } from "./tasks.ts";
import { waitFor } from "./wait.ts";

const MOST_NAMED = 10, LONGEST_LINE = 300;

type Options = RunOptions & Required<Pick<RunOptions, "out" | "signal" | "onNote">>;

/** A job that has ended, and what it was to do. */
interface Round {
  readonly job: Job;
  readonly wasTuning: boolean;
  readonly ends: readonly QueuedTask[];
}

/**
 * Has Slurm do the runs that a folder lacks: the tuning as one job, and then the shards as a job array. The folder is
 * an ordinary one all along, so it is resumed and extended as any other.
 * @throws InputError if a task ends before its runs do. What has finished is kept.
 */
export async function runOnSlurm(experiment: Experiment, request: Request, options: Options): Promise<Results> {
  const { out, signal, onNote } = options;
  atFile(out, () => Deno.mkdirSync(out, { recursive: true }));
  using _lock = lockFolder(out);
  const earlier = recordedJob(out);
  if (earlier) {
    onNote(`job ${earlier.id} was submitted for this folder before, and comes first`);
    await waitFor(earlier, signal, onNote);
  }
  let last: Round | undefined, rerun: readonly Status[] = options.rerun ?? [];
  for (;; rerun = []) {
    if (existsSync(pendingFolder(out))) await collectTasks(out);
    signal.throwIfAborted();
    using store = new Store(out);
    const agenda = new Agenda(experiment, store, rerun), tasks = tasksDue(experiment, agenda, request.shards);
    if (tasks.length === 0) return finish(store, agenda);
    const isTuning = !tasks[0]!.shard;
    if (last && last.wasTuning === isTuning) throw cutShort(out, tasks, last);
    const job = await submitTasks(tasks, { experiment, agenda, store, request }, options);
    const what = isTuning ? "the tuning" : `${tasks.length} of ${counted(tasks[0]!.shard!.count, "shard")}`;
    onNote(`Submitted ${what} as job ${job.id}`);
    last = { job, wasTuning: isTuning, ends: await waitFor(job, signal, onNote) };
  }
}

/** The latest of an experiment's default folders that still lacks rows from Slurm, if there is one. */
export function unfinishedFolder(experiment: Experiment): string | undefined {
  const parent = parentFolder(experiment.spec.name);
  const names = existsSync(parent) ? atFile(parent, () => [...Deno.readDirSync(parent)]).map(({ name }) => name) : [];
  return names.sort().map((name) => join(parent, name)).findLast((folder) => {
    try {
      const manifest = readManifest(join(folder, FILES.manifest));
      return manifest.pending && mismatches(manifest, experiment).length === 0;
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  });
}

/** The results folder changes only once Slurm has taken the job, so that a misspelt option costs no row. */
async function submitTasks(
  tasks: readonly Task[],
  { experiment, agenda, store, request }: { experiment: Experiment; agenda: Agenda; store: Store; request: Request },
  { out, jobs, onNote }: Options,
): Promise<Job> {
  const words = sbatchOptions(out, experiment.spec.name, tasks, request);
  let job: Job;
  try {
    for (const task of tasks) beginTask(task, experiment, agenda, store);
    job = await submit(words, writeScript(out, experiment, jobs), onNote);
  } catch (error) {
    if (existsSync(pendingFolder(out))) Deno.removeSync(pendingFolder(out), { recursive: true });
    throw error;
  }
  recordJob(out, job);
  store.begin({ ...agenda.manifest, pending: true });
  return job;
}

/** A task that was killed after its last row leaves nothing to do, so no later bench stands after its own. */
function finish(store: Store, { manifest }: Agenda): Results {
  const last = manifest.benches.findLast(({ finished }) => finished !== null);
  store.begin({ ...manifest, benches: [...manifest.benches.filter((bench) => bench !== last), ...last ? [last] : []] });
  return store.summarise();
}

function cutShort(out: string, tasks: readonly Task[], { job, ends }: Round): InputError {
  const lines = tasks.slice(0, MOST_NAMED).map((task) => {
    const state = ends.find(({ index, hasEnded }) => index === task.index && hasEnded)?.state ?? "ended";
    const log = logOf(out, job, task), what = task.shard ? `shard ${shardName(task.shard)}` : "the tuning";
    if (!existsSync(log)) return `${what}: ${state}, with no log; if it started, can the nodes see ${out}?`;
    const lastLine = atFile(log, () => Deno.readTextFileSync(log)).trim().split("\n").at(-1)!.slice(0, LONGEST_LINE);
    return `${what}: ${state}${lastLine && `; ${log} ends with: ${lastLine}`}`;
  });
  if (tasks.length > lines.length) lines.push(`and ${counted(tasks.length - lines.length, "more shard")}`);
  return new InputError([
    `job ${job.id} ended before its runs did:`,
    ...lines.map((line) => `  ${line}`),
    `The finished runs are kept. To submit only what is missing, run the command again with --out ${out}`,
  ].join("\n"));
}
