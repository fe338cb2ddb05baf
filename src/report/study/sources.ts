import { basename, resolve } from "node:path";
import type { Results } from "../../results/results.ts";
import { distinct } from "../../support/lists.ts";

/** One results folder or log of a report. */
export interface Source extends Results {
  /** No other source of the report has it. */
  readonly name: string;
}

/** Names results by their specs, or where that does not tell them apart by their folders, or else by number. */
export function namedSources(all: readonly Results[]): Source[] {
  const names = [
    all.map(({ manifest }) => manifest.spec.name),
    all.map(({ folder }) => basename(resolve(folder))),
    all.map(({ folder }) => basename(resolve(folder, ".."))),
    all.map((_, i) => `source ${i + 1}`),
  ].find((names) => distinct(names).length === all.length)!;
  return all.map((results, i) => ({ ...results, name: names[i]! }));
}
