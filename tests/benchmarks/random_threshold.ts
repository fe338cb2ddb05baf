// How the default of mms's `random_threshold` was chosen: the work to 80% success for each value, on 20 seeds.
// usage: deno run -A tests/benchmarks/random_threshold.ts SCENE.json...
import { loadScene } from "../../mod.ts";
import { answered } from "../planners/runs.ts";
import { geometricMean } from "./race.ts";

const scenes = await Promise.all(Deno.args.map((file) => loadScene(file))), table = {};
for (const random_threshold of [0.25, 0.5, 0.75, 0.9, 0.97, 1]) {
  const works = scenes.map((scene) => {
    const runs = Array.from({ length: 20 }, (_, i) => answered("mms", { random_threshold }, scene, { seed: i + 1 }));
    return runs.map(({ status, work }) => status === "solved" ? work : Infinity).sort((a, b) => a - b)[15];
  });
  const columns = scenes.map(({ name }, i) => [name, works[i]]);
  table[random_threshold] = { ...Object.fromEntries(columns), "geometric mean": Math.round(geometricMean(works)) };
}
console.table(table);
