import type { Part } from "../experiment/agenda.ts";
import { MOST_JOBS } from "../experiment/run_experiment.ts";
import { parseShard } from "../experiment/shards/shard.ts";
import { readResults } from "../results/read.ts";
import { type Status, STATUSES } from "../results/row.ts";
import type { Arguments } from "../support/arguments.ts";
import { InputError } from "../support/input_error.ts";
import { suggestion } from "../support/nearest_name.ts";
import { quoted } from "../support/printable.ts";
import { AGAINST_FLAGS } from "./bench_against.ts";

/** The flags of `bench`. */
export const FLAGS = {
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
  ...AGAINST_FLAGS,
  shard: {
    type: "string",
    value: "I/N",
    description: "Run the I-th of N shares of the seeds, from 1. merge joins their folders.",
  },
  "tune-only": { type: "boolean", description: "Choose the winners of a spec with tune, and measure nothing yet." },
  tuned: { type: "string", value: "DIR", description: "For --shard: the folder that --tune-only wrote." },
  slurm: {
    type: "boolean",
    description: "Run the shards as a Slurm job array, wait, merge and report. What follows -- goes to sbatch.",
  },
} as const;

/** Their values. */
export type Flags = Arguments<typeof FLAGS>["flags"];

/** Each of these says what kind of bench it is. */
const MODES = ["against", "shard", "tune-only", "slurm"] as const;

/** @throws InputError for flags that don't go together. */
export function checkFlags(flags: Flags): void {
  const [mode, second] = MODES.filter((name) => flags[name]);
  if (second) throw new InputError(`--${mode} and --${second} don't go together; remove one`);
  if (flags.tuned !== undefined && mode !== "shard") throw new InputError("--tuned is for a shard; add --shard I/N");
  if (mode === "tune-only" && flags.report !== undefined) {
    throw new InputError("--tune-only measures nothing to report; remove --report");
  }
}

/** The part of an experiment that the flags ask for. `tuned` is that experiment's own folder within `--tuned`. */
export async function partOf(flags: Flags, tuned: string | undefined): Promise<Part> {
  return {
    shard: flags.shard === undefined ? undefined : parseShard(flags.shard),
    tuned: tuned === undefined ? undefined : await readResults(tuned),
    isTuningOnly: flags["tune-only"],
  };
}

/** The statuses that `--rerun` names. */
export function statusesOf({ rerun, out }: Flags): Status[] {
  if (rerun.length > 0 && out === undefined) {
    throw new InputError("--rerun repeats stored runs; name their folder with --out");
  }
  return rerun.flatMap((list) => list.split(",")).map((word) => {
    const status = STATUSES.find((known) => known === word);
    if (status === undefined) throw new InputError(`--rerun can't be ${quoted(word)}; ${suggestion(word, STATUSES)}`);
    return status;
  });
}
