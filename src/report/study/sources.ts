import { basename, join, resolve } from "node:path";
import { FILES } from "../../results/files.ts";
import { KnownRows } from "../../results/known_rows.ts";
import type { Results } from "../../results/results.ts";
import { InputError } from "../../support/input_error.ts";
import { distinct } from "../../support/lists.ts";
import { quoted } from "../../support/printable.ts";

/** One results folder or log of a report. */
export interface Source extends Results {
  /** No other source of the report has it. */
  readonly name: string;
}

/**
 * Names results by their specs, or where that does not tell them apart by their folders, or else by number.
 * @throws InputError for a row that its manifest has no place for, and that no figure would show.
 */
export function namedSources(all: readonly Results[]): Source[] {
  all.forEach(checkRows);
  const names = [
    all.map(({ manifest }) => manifest.spec.name),
    all.map(({ folder }) => basename(resolve(folder))),
    all.map(({ folder }) => basename(resolve(folder, ".."))),
    all.map((_, i) => `source ${i + 1}`),
  ].find((names) => distinct(names).length === all.length)!;
  return all.map((results, i) => ({ ...results, name: names[i]! }));
}

/** The readers refuse such rows, but a library's user may have changed them since. */
function checkRows({ folder, manifest, rows }: Results): void {
  const known = new KnownRows(manifest), stray = rows.find((row) => known.unknownIn(row));
  if (!stray) return;
  const cause = `the run ${quoted(stray.run_id)} has the ${
    known.unknownIn(stray)
  }, which ${FILES.manifest} does not know`;
  throw new InputError(`${join(folder, FILES.runs)}: ${cause}; mend the row`);
}
