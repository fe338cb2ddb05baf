// Whether some folders are all the shards of one experiment, each once and each complete.
import type { Manifest, Shard } from "../../results/manifest.ts";
import { refuseImported } from "../../results/ompl/imported.ts";
import type { Results } from "../../results/results.ts";
import { InputError } from "../../support/input_error.ts";
import { groups } from "../../support/lists.ts";
import { counted } from "../../support/printable.ts";
import { Agenda } from "../agenda.ts";
import { rowIdsOf, type Setting } from "../runs.ts";
import { mismatches, winnerMismatches } from "./mismatch.ts";
import { seedsOf, shardName } from "./shard.ts";

const MOST_NAMED = 20, MOST_REASONS = 3;

/** The shards of one experiment. */
export interface Family {
  /** The first first. */
  readonly shards: readonly Results[];
  /** What each of them measured, in the order of a single run. */
  readonly settings: readonly Setting[];
}

/** @throws InputError with a line for each shard that is foreign, doubled, missing or unfinished. */
export function familyOf(sources: readonly Results[]): Family {
  for (const { manifest, folder } of sources) refuseImported(manifest, folder, "merged");
  const faults = sources.filter(({ manifest }) => !manifest.shard)
    .map(({ folder }) => `${folder}: foreign: it is no shard, as bench --shard I/N writes them; leave it out`);
  const [members, ...others] = clansOf(sources.filter(({ manifest }) => manifest.shard));
  if (!members) throw new InputError(faults.join("\n"));
  const head = members[0]!, { count } = shardOf(head);
  for (const stranger of others.flat()) {
    const reasons = whyForeign(head.manifest, stranger.manifest).slice(0, MOST_REASONS).join(", and ");
    faults.push(`${titleOf(stranger)} is foreign to ${head.folder}: ${reasons}; leave it out, or run it anew`);
  }

  const byIndex = Map.groupBy(members, (member) => shardOf(member).index);
  for (const [first, ...more] of byIndex.values()) {
    if (more.length === 0) continue;
    faults.push(`${titleOf(first!)} is doubled, in ${more.map(({ folder }) => folder).join(" and ")}; give it once`);
  }
  faults.push(...missingOf(byIndex, count));
  const settings = settingsOf(head.manifest);
  faults.push(...members.flatMap((member) => faultsOfRows(member, settings)));
  if (faults.length > 0) throw new InputError(["these shards can't be merged:", ...new Set(faults)].join("\n  "));
  return { shards: members.toSorted((a, b) => shardOf(a).index - shardOf(b).index), settings };
}

/** Those that belong together, the most first, so that the odd one is blamed wherever it stands. */
function clansOf(shards: readonly Results[]): Results[][] {
  const heads: Manifest[] = [];
  const headOf = ({ manifest }: Results): Manifest =>
    heads.find((head) => whyForeign(head, manifest).length === 0) ?? heads[heads.push(manifest) - 1]!;
  return groups(shards, headOf).sort((a, b) => b.length - a.length);
}

function whyForeign(expected: Manifest, given: Manifest): string[] {
  const [was, now] = [expected.shard!.count, given.shard!.count];
  return [
    ...was === now ? [] : [`it is one of ${now}, not of ${was}`],
    ...mismatches(expected, given),
    ...winnerMismatches(expected.winners, given.winners),
  ];
}

function missingOf(present: ReadonlyMap<number, unknown>, count: number): string[] {
  const names: string[] = [], missing = count - present.size;
  for (let index = 1; names.length < Math.min(missing, MOST_NAMED); index++) {
    if (!present.has(index)) names.push(shardName({ index, count }));
  }
  if (missing === 0) return [];
  if (missing === 1) return [`shard ${names[0]} is missing; add its folder, or run bench with --shard ${names[0]}`];
  const more = missing > names.length ? ` and ${missing - names.length} more` : "";
  return [`shards ${names.join(", ")}${more} are missing; add their folders, or run bench with --shard for each`];
}

function settingsOf(manifest: Manifest): Setting[] {
  const agenda = new Agenda({ ...manifest, file: null, folder: "." }, undefined, []);
  for (const winner of manifest.winners) agenda.crown(winner);
  return agenda.fields.flatMap((field) => agenda.measured(field));
}

function faultsOfRows(source: Results, settings: readonly Setting[]): string[] {
  const shard = shardOf(source), due = new Set(rowIdsOf(settings, "measure", seedsOf(source.manifest.spec, shard)));
  const size = due.size, faults: string[] = [];
  const [stray] = source.rows.filter(({ run_id, phase }) => phase === "measure" && !due.delete(run_id));
  if (stray) faults.push(`${titleOf(source)} has a foreign row, ${stray.run_id}; delete that from its runs.csv`);
  if (due.size > 0) {
    const cure = `let it end, or go on with --shard ${shardName(shard)} --out ${source.folder}`;
    faults.push(`${titleOf(source)} is unfinished, and lacks ${due.size} of its ${counted(size, "row")}; ${cure}`);
  }
  return faults;
}

function titleOf(source: Results): string {
  return `${source.folder}: shard ${shardName(shardOf(source))}`;
}

function shardOf({ manifest }: Results): Shard {
  return manifest.shard!;
}
