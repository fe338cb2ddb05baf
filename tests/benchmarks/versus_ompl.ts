// mms-guided against the best of OMPL's planners on each scene, interleaved by the harness: t80 on query 0, and ratios.
// usage: deno task versus-ompl [SCENE.json...] [--limit 10] [--copies] [--jobs 1]
// It builds the OMPL planner itself, for which it needs g++ and micromamba.
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { loadScene } from "../../mod.ts";
import { copiesOf } from "../planners/copies.ts";
import { SCENES, scenesIn } from "../planners/runs.ts";
import { builtOmplPlanner, geometricMean, race, ratioOf, shownTime } from "./race.ts";

const OURS = "mms-guided";
const PEERS = ["prm-tuned", "prm-bridge", "prm-gaussian", "prm", "rrt-connect", "bi-est", "bkpiece"];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    limit: { type: "string", default: "10" },
    jobs: { type: "string", default: "1" },
    copies: { type: "boolean", default: false },
  },
});
const limit = Number(values.limit), jobs = Number(values.jobs);
const files = positionals.map((file) => resolve(Deno.env.get("INIT_CWD") ?? ".", file));
const scenes = await (files.length > 0 ? Promise.all(files.map((file) => loadScene(file))) : scenesIn(SCENES));
const ours = { label: OURS, planner: OURS };

if (values.copies) {
  const copies = scenes.flatMap((scene) => [scene, ...copiesOf(scene)]);
  const results = await race(copies, () => [ours], [limit], jobs);
  for (const { name } of copies) {
    const { t80, solved, memory } = results.get(name).get(OURS);
    console.log(`${name.padEnd(34)}${shownTime(t80)}  ${solved} of 20  ${memory.toFixed(0)} MB`);
  }
} else {
  const binary = builtOmplPlanner();
  const peers = PEERS.map((planner) => ({ label: planner, command: [binary], params: { planner } }));
  // The least t80 is the same under any limit above it, so a scene needs a longer limit only until one of OMPL's
  // planners and ours have both reached 80%.
  const isSettled = (figures) =>
    figures.get(OURS).t80 < Infinity && PEERS.some((peer) => figures.get(peer).t80 < Infinity);
  const limits = [0.02, 0.16, 1.25].filter((shorter) => shorter < limit);
  const results = await race(scenes, () => [ours, ...peers], [...limits, limit], jobs, isSettled), ratios = [];

  console.log(
    `${"scene".padEnd(28)}${OURS.padStart(12)}${"OMPL's best".padStart(12)}  ${"which".padEnd(13)}speed-up  memory`,
  );
  for (const { name } of scenes) {
    const figures = results.get(name), own = figures.get(OURS);
    const best = PEERS.reduce((a, b) => figures.get(b).t80 < figures.get(a).t80 ? b : a), { t80 } = figures.get(best);
    const ratio = ratioOf(t80, own.t80, limit), isLeftOut = t80 === Infinity && own.t80 === Infinity;
    if (!isLeftOut) ratios.push(ratio);
    const verdict = isLeftOut ? "left out" : `${t80 === Infinity ? ">" : ""}${ratio.toFixed(1)}`;
    const which = (t80 === Infinity ? "" : best).padEnd(13);
    console.log(
      `${name.padEnd(28)}${shownTime(own.t80)}${shownTime(t80)}  ${which}${verdict.padStart(8)}  ${
        own.memory.toFixed(0)
      } MB`,
    );
  }
  console.log(`${"geometric mean".padEnd(67)}${geometricMean(ratios).toFixed(1).padStart(8)}`);
}
