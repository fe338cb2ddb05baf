// Real runs of an easy scene in four shards, merged at two sizes. The merge has a process of its own.
//   deno run -A tests/benchmarks/harness_merge.ts
import process from "node:process";
import { readResults } from "../../mod.ts";
import { mergeShards } from "../../src/experiment/shards/merge.ts";
import { cli, inFolder } from "../support/cli.ts";
import { conclude, scene } from "./harness_lab.ts";

const SIZES = [10_000, 100_000], SHARDS = ["1", "2", "3", "4"];

async function costAt(seeds) {
  const spec = { scenes: [scene("awkward/no-obstacles")], planners: ["rrt-connect"], seeds, warm_up: 0 };
  return await inFolder({ "spec.json": JSON.stringify(spec) }, async (cwd) => {
    for (const i of SHARDS) await cli(["bench", "spec.json", "--shard", `${i}/${SHARDS.length}`, "--out", i], { cwd });
    const args = ["run", "-A", import.meta.filename, cwd];
    const { stdout } = new Deno.Command(Deno.execPath(), { args, stderr: "inherit" }).outputSync();
    const cost = JSON.parse(new TextDecoder().decode(stdout));
    console.log(`merge ${cost.rows} rows: ${cost.seconds.toFixed(2)} s, ${cost.megabytes.toFixed(0)} MB`);
    return cost;
  });
}

if (Deno.args.length > 0) {
  const [folder] = Deno.args, began = performance.now();
  const { rows } = mergeShards(await Promise.all(SHARDS.map((i) => readResults(`${folder}/${i}`))), `${folder}/all`);
  const seconds = (performance.now() - began) / 1000;
  console.log(JSON.stringify({ rows: rows.length, seconds, megabytes: process.resourceUsage().maxRSS / 1024 }));
} else {
  const small = await costAt(SIZES[0]), large = await costAt(SIZES[1]), growth = large.seconds / small.seconds;
  conclude(`under 1 GB, and at most 15 times as long (${growth.toFixed(1)})`, large.megabytes < 1024 && growth <= 15);
}
