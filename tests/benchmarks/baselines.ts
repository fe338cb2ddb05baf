// Our baselines against OMPL's with the same settings, interleaved: t80 on query 0 of each scene, and the ratios.
// usage: deno run -A tests/benchmarks/baselines.ts SCENE.json... [--seeds 20] [--limit 10] [--peers a,b]
import { execFileSync } from "node:child_process";
import { parseArgs } from "node:util";
import { plan } from "../../src/experiment/plan.ts";
import { loadScene } from "../../src/scene/load.ts";
import { PEERS, peerSettings } from "./peer_settings.ts";
import { builtOmplPlanner, geometricMean, ratioOf, shownTime } from "./race.ts";

const { values, positionals: files } = parseArgs({
  allowPositionals: true,
  options: {
    seeds: { type: "string", default: "20" },
    limit: { type: "string", default: "10" },
    peers: { type: "string", default: PEERS.join() },
  },
});
const seeds = Number(values.seeds), limit = Number(values.limit), needed = Math.ceil(0.8 * seeds);
if (files.length === 0) throw new Error("give one or more scene files");

const binary = builtOmplPlanner();

function theirTime(scene, peer, seed) {
  const request = { scene, query: scene.queries[0], seed, time_limit: limit, params: { planner: peer } };
  const { status, time_s } = JSON.parse(
    execFileSync(binary, { input: JSON.stringify(request) + "\n", encoding: "utf8" }),
  );
  return status === "solved" ? time_s : Infinity;
}

function ourTime(scene, peer, seed, timeLimit = limit) {
  const { status, time_s, reason } = plan(scene, { ...peerSettings(peer, scene), seed, timeLimit });
  if (status !== "solved" && status !== "timeout") throw new Error(`${scene.name}, seed ${seed}: ${status} ${reason}`);
  return status === "solved" ? time_s : Infinity;
}

/** A side stops running once so many runs have failed that it can't reach 80%. */
function t80s(...sides) {
  const times = sides.map(() => []);
  for (let seed = 1; seed <= seeds; seed++) {
    sides.forEach((time, i) => {
      const isHopeless = times[i].filter((t) => t === Infinity).length > seeds - needed;
      times[i].push(isHopeless ? Infinity : time(seed));
    });
  }
  return times.map((side) => side.sort((a, b) => a - b)[needed - 1]);
}

const scenes = await Promise.all(files.map((file) => loadScene(file)));
for (const peer of values.peers.split(",")) {
  console.log(`\n${peer.padEnd(28)}${"ours".padStart(12)}${"OMPL".padStart(12)}  ours / OMPL`);
  for (const scene of scenes) ourTime(scene, peer, 0, 0.1);
  const ratios = [];
  scenes.forEach((scene) => {
    const [ours, theirs] = t80s((seed) => ourTime(scene, peer, seed), (seed) => theirTime(scene, peer, seed));
    const ratio = ratioOf(ours, theirs, limit), isLeftOut = ours === Infinity && theirs === Infinity;
    if (!isLeftOut) ratios.push(ratio);
    console.log(
      `${scene.name.padEnd(28)}${shownTime(ours)}${shownTime(theirs)}  ${isLeftOut ? "left out" : ratio.toFixed(2)}`,
    );
  });
  console.log(`${"geometric mean".padEnd(54)}${geometricMean(ratios).toFixed(2)}`);
}
