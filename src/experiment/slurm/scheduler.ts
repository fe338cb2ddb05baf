// The one module that calls Slurm's programs.
import { InputError } from "../../support/input_error.ts";
import { quoted } from "../../support/printable.ts";

/** A task in any other state has yet to run, or may still write. */
const FINAL_STATES = /^(COMPLETED|CANCELLED|FAILED|TIMEOUT|OUT_OF_MEMORY|NODE_FAIL|PREEMPTED|BOOT_FAIL|DEADLINE)$/;

/** With these a user's shell would have squeue hide our job, or sbatch not return. */
const UNFIT_VARIABLES = /^(SQUEUE_|SCANCEL_|SBATCH_WAIT$)/;

/** A job array that was submitted. */
export interface Job {
  readonly id: string;
  /** If `--clusters` chose one. */
  readonly cluster?: string;
}

/** A task of a job, as the queue has it. */
export interface QueuedTask {
  readonly index: number;
  /** In Slurm's words. */
  readonly state: string;
  readonly reason: string;
  readonly hasEnded: boolean;
}

/** @throws InputError unless Slurm's programs are there. */
export async function checkSlurm(): Promise<void> {
  await Promise.all(["sbatch", "squeue"].map((program) => call(program, ["--version"])));
}

/** @throws InputError with sbatch's own words, if it refuses. */
export async function submit(options: readonly string[], script: string, onNote: (text: string) => void): Promise<Job> {
  const { success, stdout, stderr } = await call("sbatch", [...options, "--parsable", script]);
  // A site's wrapper may print more, and drop --parsable.
  const [, id, cluster] = /^(?:Submitted batch job )?(\d+)(?:(?:;| on cluster )(\S+))?\s*$/m.exec(stdout) ?? [];
  if (!success || id === undefined) {
    throw new InputError(`sbatch submitted no job; mend the options after --\n${stderr || stdout}`.trimEnd());
  }
  for (const line of stderr.split("\n").filter(Boolean)) onNote(line);
  return { id, cluster };
}

/** A job's tasks, which Slurm forgets some minutes after their end; or why squeue could not tell. */
export async function tasksOf(job: Job): Promise<QueuedTask[] | string> {
  const filter = ["--me", "--all", "--states=all", `--jobs=${job.id}`, ...clusterOf(job)];
  const { success, stdout, stderr } = await call("squeue", [...filter, "--array", "--noheader", "--format=%K|%T|%r"]);
  if (!success) return /Invalid job id/i.test(stderr) ? [] : stderr.trim().split("\n").at(-1)!;
  return [...stdout.matchAll(/^(.*?)\|(\w+)\|(.*)$/gm)].map(([, index, state, reason]) => ({
    index: Number(index),
    state: state!,
    reason: reason!,
    hasEnded: FINAL_STATES.test(state!),
  }));
}

/** Asks Slurm to end all tasks of a job, and gives what it has to say against that. */
export async function cancel(job: Job): Promise<string> {
  return (await call("scancel", [...clusterOf(job), job.id])).stderr.trim();
}

function clusterOf({ cluster }: Job): string[] {
  return cluster === undefined ? [] : [`--clusters=${cluster}`];
}

async function call(program: string, args: string[]): Promise<{ success: boolean; stdout: string; stderr: string }> {
  const env = Object.fromEntries(Object.entries(Deno.env.toObject()).filter(([name]) => !UNFIT_VARIABLES.test(name)));
  try {
    // Detached, since Ctrl-C in the midst of sbatch would leave a job whose id we never learn.
    const options = {
      args,
      env,
      clearEnv: true,
      detached: true,
      stdin: "null",
      stdout: "piped",
      stderr: "piped",
    } as const;
    const { success, stdout, stderr } = await new Deno.Command(program, options).spawn().output();
    return { success, stdout: new TextDecoder().decode(stdout), stderr: new TextDecoder().decode(stderr) };
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
    throw new InputError(`${quoted(program)} is not on PATH; use --slurm on a cluster's login node, or --shard I/N`);
  }
}
