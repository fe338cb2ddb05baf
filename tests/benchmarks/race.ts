// Races planners through the harness on query 0 of some scenes, without waiting for those that can no longer reach 80%.
import { join } from "node:path";
import { ROOT } from "../support/cli.ts";
import { loadExperiment, runExperiment } from "../../mod.ts";

const SEEDS = 20, NEEDED = 16;

/** Seeds are run in these batches. A planner with five failures on a scene is not in the next. */
const BATCHES = [[1, 5], [6, 10], [11, 20]];

/** Builds the OMPL planner, or says what that needs and exits. */
export function builtOmplPlanner() {
  const build = new Deno.Command(join(ROOT, "experiments/examples/ompl/build"), { stderr: "inherit" }).outputSync();
  if (!build.success) Deno.exit(2);
  return new TextDecoder().decode(build.stdout).trim();
}

/**
 * Gives `{ t80, solved, memory }` by scene name and label, from the last time limit that the scene was run with.
 * @param plannersOn Gives a scene's entries for a spec's `planners`.
 * @param isSettled Whether a scene's figures spare it the longer limits.
 */
export async function race(scenes, plannersOn, limits, jobs, isSettled = () => true) {
  const folder = await Deno.makeTempDir({ prefix: "mms-bench-race-" }), results = new Map();
  try {
    for (const limit of limits) {
      const open = scenes.filter(({ name }) => !results.has(name) || !isSettled(results.get(name)));
      const entries = open.flatMap((scene) => plannersOn(scene).map((planner) => ({ scene, planner, rows: [] })));
      for (const [first, last] of BATCHES) {
        const hopeful = entries.filter(({ rows }) =>
          rows.filter((row) => timeOf(row) === Infinity).length <= SEEDS - NEEDED
        );
        const seeds = Array.from({ length: last - first + 1 }, (_, i) => first + i);
        console.error(`limit ${limit} s, seeds ${first} to ${last}: ${hopeful.length * seeds.length} runs`);
        if (hopeful.length > 0) {
          await runBatch(hopeful, { seeds, time_limit: limit }, join(folder, `${limit}-${first}`), jobs);
        }
      }
      for (const { name } of open) results.set(name, new Map());
      for (const { scene, planner, rows } of entries) results.get(scene.name).set(planner.label, figuresOf(rows));
    }
    return results;
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

async function runBatch(entries, settings, folder, jobs) {
  const scenes = [...new Set(entries.map(({ scene }) => scene))];
  await Deno.mkdir(folder);
  for (const [i, scene] of scenes.entries()) {
    await Deno.writeTextFile(
      join(folder, `${i}.json`),
      JSON.stringify({ ...scene, queries: scene.queries.slice(0, 1) }),
    );
  }
  const planners = [...Map.groupBy(entries, ({ planner }) => planner.label).values()].map((group) => (
    { ...group[0].planner, scenes: group.map(({ scene }) => scene.name) }
  ));
  const spec = { name: "race", scenes: scenes.map((_, i) => `${i}.json`), planners, ...settings };
  await Deno.writeTextFile(join(folder, "spec.json"), JSON.stringify(spec));
  const experiment = await loadExperiment(join(folder, "spec.json"), { allowCommands: true });
  for (const row of (await runExperiment(experiment, { out: join(folder, "out"), jobs })).rows) {
    if (!["solved", "timeout", "unsolved"].includes(row.status)) {
      console.error(`${row.label} on ${row.scene}, seed ${row.seed}: ${row.status}: ${row.reason}`);
    }
    entries.find(({ scene, planner }) => scene.name === row.scene && planner.label === row.label).rows.push(row);
  }
}

const timeOf = (row) => row.status === "solved" ? row.time_s : Infinity;

function figuresOf(rows) {
  const times = rows.map(timeOf).filter((time) => time < Infinity).sort((a, b) => a - b);
  const memory = Math.max(...rows.map((row) => row.peak_memory_mb ?? 0));
  return { t80: times[NEEDED - 1] ?? Infinity, solved: times.length, memory };
}

export const shownTime = (t80) => (t80 === Infinity ? "not reached" : `${(1000 * t80).toFixed(1)} ms`).padStart(12);

/** One t80 over another. One that is not reached counts as the limit, and one under 1 ms as 1 ms. */
export function ratioOf(above, below, limit) {
  const counted = (t80) => Math.min(Math.max(t80, 0.001), limit);
  return counted(above) / counted(below);
}

export const geometricMean = (ratios) =>
  Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
