import { z } from "zod";
import type { Results } from "../results.ts";

/** In the manifests of two benches that took turns, under the key `interleaving` of their provenance. */
export interface Interleaving {
  /** The same on both sides, and on no other bench. */
  readonly id: string;
  /** Each had new processes. The seeds were dealt to them in the spec's order, as cards are. */
  readonly rounds: number;
}

const BENCH = z.object({ interleaving: z.object({ id: z.string(), rounds: z.int().positive() }) });

/** The seeds of each round. */
export function dealt(seeds: readonly number[], rounds: number): number[][] {
  return Array.from({ length: rounds }, (_, round) => seeds.filter((_, i) => i % rounds === round));
}

/** The round of each seed, if the two results took turns and no other bench has added to either. */
export function roundsOf(before: Results, after: Results): ReadonlyMap<number, number> | undefined {
  const [first, second] = [before, after].map(({ manifest: { benches } }) =>
    benches.length === 1 ? BENCH.safeParse(benches[0]).data?.interleaving : undefined
  );
  if (!first || first.id !== second?.id) return undefined;
  return new Map(after.manifest.spec.seeds.map((seed, i) => [seed, i % first.rounds]));
}
