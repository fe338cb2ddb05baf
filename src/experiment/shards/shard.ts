import { contestKey, type Shard, type Spec, type Winner } from "../../results/manifest.ts";
import type { Results } from "../../results/results.ts";
import type { Store } from "../../results/store.ts";
import { InputError } from "../../support/input_error.ts";
import { counted, quoted } from "../../support/printable.ts";
import { type Content, differences } from "../extend.ts";
import { mismatches, winnerMismatches } from "./mismatch.ts";

/** A shard as `--shard` takes it. */
export function shardName({ index, count }: Shard): string {
  return `${index}/${count}`;
}

/** @throws InputError unless the text is I/N. */
export function parseShard(text: string): Shard {
  const [index = NaN, count = NaN] = /^\s*(\d{1,9})\s*\/\s*(\d{1,9})\s*$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InputError(`--shard can't be ${quoted(text)}; write I/N with I from 1 to N, as in 1/4`);
}

/** The seeds are dealt out in turn, so that each machine runs every configuration, and slows none more than another. */
export function seedsOf({ seeds }: Spec, shard: Shard | undefined): readonly number[] {
  return shard ? seeds.filter((_, place) => place % shard.count === shard.index - 1) : seeds;
}

/**
 * Keeps a shard and its folder to each other. Unlike a whole folder it is never extended, as its siblings would not be.
 * @throws InputError
 */
export function checkShard(experiment: Content, shard: Shard | undefined, store: Store | undefined): void {
  const seeds = experiment.spec.seeds.length;
  if (shard && shard.count > seeds) {
    const cause = `shards are split by seed, and ${quoted(experiment.spec.name)} has ${counted(seeds, "seed")}`;
    throw new InputError(`--shard ${shardName(shard)}: ${cause}; take ${counted(seeds, "shard")} at most`);
  }
  if (!store?.manifest || store.rows.size === 0) return;
  const { folder, manifest } = store, held = manifest.shard;
  if (held && (!shard || shardName(held) !== shardName(shard))) {
    const name = shardName(held);
    throw new InputError(`${folder}: it holds shard ${name}; go on with --shard ${name}, or choose another folder`);
  }
  if (!shard) return;
  if (!held) throw new InputError(`${folder}: it holds results that are no shard; give each shard a folder of its own`);
  const found = mismatches(manifest, experiment);
  if (found.length === 0) return;
  throw refusal(
    `${folder}: the spec has changed since this shard began`,
    found,
    "Undo that, or choose another folder.",
  );
}

/**
 * The winners that a shard measures: those of the tuning, or else those that its folder began with.
 * @throws InputError if the tuning was of something else.
 */
export function tunedWinners(experiment: Content, tuned: Results | undefined, store: Store | undefined): Winner[] {
  const stored = store?.manifest;
  const own = stored?.shard && mismatches(stored, experiment).length === 0 ? stored.winners : [];
  if (!tuned) return [...own];
  if (tuned.manifest.shard) throw new InputError(`${tuned.folder}: this is a shard; name the folder of --tune-only`);
  const changed = differences(tuned.manifest, experiment, tuned.rows);
  if (changed.length > 0) throw refusal(`${tuned.folder}: it tuned another spec`, changed, "Tune this one anew.");

  const { planners, robot_scale } = experiment.spec;
  const contests = new Set(
    planners.flatMap(({ label, scenes }) =>
      scenes.flatMap((scene) => robot_scale.map((scale) => contestKey({ scene, robot_scale: scale, label })))
    ),
  );
  const winners = tuned.manifest.winners.filter((winner) => contests.has(contestKey(winner)));
  const found = store?.rows.size ? winnerMismatches(own, winners) : [];
  if (found.length === 0) return winners;
  throw refusal(`${store!.folder}: it began with another tuning`, found, "Name that one, or choose another folder.");
}

function refusal(cause: string, details: readonly string[], cure: string): InputError {
  return new InputError([`${cause}:`, ...details.map((detail) => `  ${detail}`), cure].join("\n"));
}
