import { atFile } from "../../results/files.ts";
import { lockFolder } from "../../results/lock.ts";
import type { Manifest } from "../../results/manifest.ts";
import type { Results } from "../../results/results.ts";
import type { Row } from "../../results/row.ts";
import { runsLine } from "../../results/runs_file.ts";
import { Store } from "../../results/store.ts";
import { InputError } from "../../support/input_error.ts";
import { rowIdsOf } from "../runs.ts";
import { checkNoJob } from "../slurm/places.ts";
import { adopt, allBenches, evidenceOf } from "./adopt.ts";
import { familyOf } from "./family.ts";

/** A row, and the shard that has its path. */
interface Found {
  readonly row: Row;
  readonly source: Results;
}

/**
 * Writes the folder that one bench would have written in place of all the shards. They are left as they are.
 * @throws InputError unless they are a whole family, or if `out` holds any row that is not one of theirs.
 */
export function mergeShards(sources: readonly Results[], out: string): Results {
  const { shards, settings } = familyOf(sources), { shard: _, ...common } = shards[0]!.manifest;
  const manifest: Manifest = { ...common, benches: allBenches(shards.map(({ manifest }) => manifest)) };
  const found = new Map<string, Found>();
  for (const source of shards) for (const row of source.rows) found.getOrInsert(row.run_id, { row, source });
  for (const { row, source } of found.values()) evidenceOf(row, source);

  atFile(out, () => Deno.mkdirSync(out, { recursive: true }));
  using _lock = lockFolder(out);
  checkNoJob(out);
  using store = new Store(out);
  checkNothingLost(store, found);
  store.begin({ ...manifest, pending: true });
  for (const { row, source } of found.values()) if (row.phase === "tune") adopt(store, source, row);
  for (const runId of rowIdsOf(settings, "measure", manifest.spec.seeds)) {
    const { row, source } = found.get(runId)!;
    adopt(store, source, row);
  }
  store.describe(manifest);
  return store.summarise();
}

/** An earlier merge of the same shards, whole or cut short, is no obstacle. */
function checkNothingLost({ folder, manifest, rows }: Store, found: ReadonlyMap<string, Found>): void {
  const isTheirs = (row: Row): boolean =>
    found.has(row.run_id) && runsLine(found.get(row.run_id)!.row) === runsLine(row);
  if (manifest?.shard) throw new InputError(`${folder}: it holds a shard; choose a new folder for --out`);
  if (!rows.values().every(isTheirs)) {
    throw new InputError(`${folder}: it holds other results; choose a new folder for --out`);
  }
}
