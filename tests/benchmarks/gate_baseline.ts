// Holds the built-in planners to results/baseline, or with --renew replaces that.
//   deno task baseline [--renew]
import { loadExperiment, readResults, runExperiment } from "../../mod.ts";
import { comparisonText, exitCodeOf } from "../../src/cli/gate.ts";
import { newFolder } from "../../src/experiment/run_experiment.ts";
import { compare } from "../../src/results/comparison/compare.ts";
import { FILES } from "../../src/results/files.ts";
import { parseArguments } from "../../src/support/arguments.ts";
import { ROOT } from "../support/cli.ts";

const SPEC = "experiments/baseline.yaml", BASELINE = "results/baseline";

/** Paths and proofs are large, and a replay makes them again. */
const KEPT = [FILES.manifest, FILES.runs, FILES.summary];

/** With any of these, the baseline no longer guards all that the spec runs. */
const STALE = ["vanished", "added", "scene", "limit", "seeds"];

const { renew } = parseArguments(Deno.args, { renew: { type: "boolean", description: "" } }).flags;
Deno.chdir(ROOT);
const results = await runExperiment(await loadExperiment(SPEC), { out: newFolder("baseline-check") });
const old = await readResults(BASELINE).catch((error) => renew ? undefined : Promise.reject(error));
const comparison = old && compare(old, results);
if (comparison) console.log(comparisonText(comparison));

if (renew) {
  const bad = results.rows.find(({ status }) => !["solved", "no-path", "unsolved"].includes(status));
  if (bad) throw new Error(`a baseline may hold no ${bad.status}: see ${bad.run_id} in ${results.folder}`);
  Deno.mkdirSync(BASELINE, { recursive: true });
  for (const name of KEPT) Deno.copyFileSync(`${results.folder}/${name}`, `${BASELINE}/${name}`);
  console.log(`Renewed ${BASELINE}.`);
} else {
  const isStale = comparison.notes.some(({ kind }) => STALE.includes(kind));
  Deno.exitCode = exitCodeOf(comparison) || Number(isStale);
  if (isStale) console.log(`Failed all the same: ${BASELINE} is not of ${SPEC} as it is now.`);
  if (Deno.exitCode !== 0) console.log("If that is meant, run: deno task baseline --renew");
}
