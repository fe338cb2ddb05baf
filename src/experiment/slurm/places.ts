// What `--slurm` keeps within a results folder.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../support/input_error.ts";

/** Where the tasks' logs go. They stay. */
export function logsFolder(folder: string): string {
  return join(folder, "slurm");
}

/** Holds a job's script and id, and a results folder for each of its tasks, until their rows have been collected. */
export function pendingFolder(folder: string): string {
  return join(logsFolder(folder), "pending");
}

/** @throws InputError while a job's rows are due in a folder, since its spec must stay that of the job. */
export function checkNoJob(folder: string): void {
  if (!existsSync(pendingFolder(folder))) return;
  throw new InputError(
    `${folder}: the rows of a Slurm job are yet to be collected; run bench with --slurm --out ${folder}, ` +
      `or give them up by removing ${pendingFolder(folder)}`,
  );
}
