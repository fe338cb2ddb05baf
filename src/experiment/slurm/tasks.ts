// A task is a results folder that the submitter begins, a node resumes, and the submitter empties into the real one.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { atFile, FILES } from "../../results/files.ts";
import { contestKey, type Shard } from "../../results/manifest.ts";
import { readResults } from "../../results/read.ts";
import { Store } from "../../results/store.ts";
import type { Agenda } from "../agenda.ts";
import { rowIdsOf } from "../runs.ts";
import { adopt, allBenches } from "../shards/adopt.ts";
import { seedsOf } from "../shards/shard.ts";
import type { Experiment } from "../spec/load.ts";
import { tuningSeeds } from "../tune.ts";
import { pendingFolder } from "./places.ts";

/** One task of a job array. */
export interface Task {
  readonly index: number;
  /** Undefined for the one that tunes. */
  readonly shard?: Shard;
}

/** The tuning if it is unfinished, and otherwise those of at most `shards` shards that lack a row. */
export function tasksDue({ spec }: Experiment, agenda: Agenda, shards: number): Task[] {
  if (agenda.undecided.length > 0) return [{ index: 1 }];
  const count = Math.min(shards, spec.seeds.length), seeds = new Set(agenda.measuringRuns().map(({ seed }) => seed));
  return Array.from({ length: count }, (_, place) => ({ index: place + 1, shard: { index: place + 1, count } }))
    .filter(({ shard }) => seedsOf(spec, shard).some((seed) => seeds.has(seed)));
}

/** Makes a task's folder, with all that it must know: the experiment, the winners, and its rows that are done. */
export function beginTask({ index, shard }: Task, { spec, scenes }: Experiment, agenda: Agenda, whole: Store): void {
  const folder = join(pendingFolder(whole.folder), String(index));
  atFile(folder, () => Deno.mkdirSync(folder, { recursive: true }));
  using store = new Store(folder);
  store.begin({ ...agenda.manifest, spec, scenes, benches: [], shard });
  const runIds = shard
    ? rowIdsOf(agenda.fields.flatMap((field) => agenda.measured(field)), "measure", seedsOf(spec, shard))
    : rowIdsOf(agenda.undecided.flat(), "tune", tuningSeeds(spec));
  for (const runId of runIds) if (whole.rows.has(runId)) store.add(whole.rows.get(runId)!);
}

/** Moves all that the tasks have finished into the results folder. If it is cut short, it can be done again. */
export async function collectTasks(folder: string): Promise<void> {
  const pending = pendingFolder(folder);
  const folders = [...Deno.readDirSync(pending)].map(({ name }) => Number(name)).filter(Boolean).sort((a, b) => a - b)
    .map((index) => join(pending, String(index))).filter((inner) => existsSync(join(inner, FILES.manifest)));
  using store = new Store(folder);
  if (store.manifest?.pending) {
    store.begin(store.manifest);
    for (const inner of folders) {
      const task = await readResults(inner), whole = store.manifest;
      for (const row of task.rows) adopt(store, task, row);
      const winners = new Map([...whole.winners, ...task.manifest.winners].map((each) => [contestKey(each), each]));
      store.describe({ ...whole, winners: [...winners.values()], benches: allBenches([whole, task.manifest]) });
    }
    store.summarise();
  }
  atFile(pending, () => Deno.removeSync(pending, { recursive: true }));
}
