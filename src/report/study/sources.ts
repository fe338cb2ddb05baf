import { basename, join, resolve } from "node:path";
import { FILES } from "../../results/files.ts";
import type { Results } from "../../results/results.ts";
import type { Row } from "../../results/row.ts";
import { InputError } from "../../support/input_error.ts";
import { distinct } from "../../support/lists.ts";
import { quoted } from "../../support/printable.ts";

/** One results folder of a report. */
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
  return all.map(({ folder, manifest, rows, summary, paths }, i) => (
    { folder, manifest, rows, summary, paths, name: names[i]! }
  ));
}

function checkRows({ folder, manifest, rows }: Results): void {
  const labels = new Set(manifest.spec.planners.map(({ label }) => label));
  const scenes = new Map(manifest.scenes.map((scene) => [scene.name, scene]));
  const faultOf = ({ label, scene, query }: Row): string | undefined => {
    if (!labels.has(label)) return `label ${quoted(label)}`;
    if (!scenes.has(scene)) return `scene ${quoted(scene)}`;
    return scenes.get(scene)!.queries[query] ? undefined : `query ${query}`;
  };
  const stray = rows.find(faultOf);
  if (!stray) return;
  const cause = `the run ${quoted(stray.run_id)} has the ${faultOf(stray)}, which ${FILES.manifest} does not know`;
  throw new InputError(`${join(folder, FILES.runs)}: ${cause}; mend the row`);
}
