// A job array's script, and the record by which a later bench finds the job.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { atFile, replaceFile } from "../../results/files.ts";
import { InputError } from "../../support/input_error.ts";
import { OWN_CONFIG, PERMISSIONS } from "../process/launch.ts";
import type { Experiment } from "../spec/load.ts";
import type { TaskOrders } from "./on_node.ts";
import { logsFolder, pendingFolder } from "./places.ts";
import type { Request } from "./request.ts";
import type { Job } from "./scheduler.ts";
import type { Task } from "./tasks.ts";

const ON_NODE = fileURLToPath(new URL("./on_node.ts", import.meta.url));

/** What says where Deno keeps the libraries. A node may have no network, and `--export=NONE` drops these. */
const CACHE_VARIABLES = ["DENO_DIR", "XDG_CACHE_HOME", "NPM_CONFIG_REGISTRY", "npm_config_registry"];

/** Writes the script that each task runs, and gives its path. */
export function writeScript(folder: string, experiment: Experiment, jobs: number | undefined): string {
  const pending = resolve(pendingFolder(folder)), script = join(pending, "job.sh");
  const orders: TaskOrders = { pending, file: experiment.file, folder: resolve(experiment.folder), jobs };
  const words = [Deno.execPath(), "run", "--quiet", ...PERMISSIONS, "--config", OWN_CONFIG, ON_NODE];
  const variables = CACHE_VARIABLES.filter((name) => Deno.env.has(name));
  replaceFile(script, [
    "#!/bin/sh\nexport NO_COLOR=1 DENO_NO_UPDATE_CHECK=1\n",
    ...variables.map((name) => `export ${name}=${forShell(Deno.env.get(name)!)}\n`),
    `exec ${[...words, JSON.stringify(orders)].map(forShell).join(" ")}\n`,
  ]);
  return script;
}

/** sbatch takes the last of two options, so the user's stand after our defaults. */
export function sbatchOptions(folder: string, name: string, tasks: readonly Task[], request: Request): string[] {
  const logs = resolve(logsFolder(folder));
  // A backslash would keep Slurm from filling in the ids.
  if (logs.includes("\\")) {
    throw new InputError(`${logs}: Slurm can't write logs to a path with \\; choose another --out`);
  }
  return [
    `--job-name=${name}`,
    `--output=${join(logs.replaceAll("%", "%%"), "%A_%a.log")}`,
    ...request.options,
    `--array=${rangesOf(tasks.map(({ index }) => index))}${request.atOnce ? `%${request.atOnce}` : ""}`,
  ];
}

/** Where a task's output is, unless the user's `--output` has sent it elsewhere. */
export function logOf(folder: string, job: Job, { index }: Task): string {
  return join(logsFolder(folder), `${job.id}_${index}.log`);
}

/** Notes which job is at work for a folder. */
export function recordJob(folder: string, { id, cluster }: Job): void {
  replaceFile(recordOf(folder), [`${[id, cluster].join(" ").trim()}\n`]);
}

/** The job that was submitted for a folder, and not yet collected. */
export function recordedJob(folder: string): Job | undefined {
  const file = recordOf(folder);
  if (!existsSync(file)) return undefined;
  const [id = "", cluster] = atFile(file, () => Deno.readTextFileSync(file)).trim().split(" ");
  if (/^\d+$/.test(id)) return { id, cluster };
  throw new InputError(`${file}: this is no job's id; remove the file once the job has ended`);
}

function recordOf(folder: string): string {
  return join(pendingFolder(folder), "job.id");
}

/** Rising numbers, as in "1-3,7". */
function rangesOf(numbers: readonly number[]): string {
  const firsts = numbers.filter((number, i) => numbers[i - 1] !== number - 1);
  const lasts = numbers.filter((number, i) => numbers[i + 1] !== number + 1);
  return firsts.map((first, i) => first === lasts[i] ? first : `${first}-${lasts[i]}`).join(",");
}

function forShell(word: string): string {
  return `'${word.replaceAll("'", `'\\''`)}'`;
}
