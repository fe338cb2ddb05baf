// Real runs of an easy scene written, resumed and summarised, at two sizes. Each step has a process of its own.
//   deno run -A tests/benchmarks/harness_rows.ts
import process from "node:process";
import { readResults } from "../../mod.ts";
import { inFolder } from "../support/cli.ts";
import { bench, conclude, scene } from "./harness_lab.ts";

const SIZES = [10_000, 100_000];
const specOf = (seeds) => ({ scenes: [scene("awkward/no-obstacles")], planners: ["rrt-connect"], seeds, warm_up: 0 });

const STEPS = {
  write: (rows, out) => bench(specOf(rows - 10), out),
  resume: (rows, out) => bench(specOf(rows), out),
  summarise: (_, out) => readResults(out),
};

if (Deno.args.length > 0) {
  const [step, size, out] = Deno.args, began = performance.now();
  const { rows } = await STEPS[step](Number(size), out), seconds = (performance.now() - began) / 1000;
  console.log(JSON.stringify({ rows: rows.length, seconds, megabytes: process.resourceUsage().maxRSS / 1024 }));
} else {
  await inFolder({}, (folder) => {
    for (const step of Object.keys(STEPS)) {
      const [small, large] = SIZES.map((size) => {
        const args = ["run", "-A", import.meta.filename, step, String(size), `${folder}/${size}`];
        const { stdout } = new Deno.Command(Deno.execPath(), { args, stderr: "inherit" }).outputSync();
        const cost = JSON.parse(new TextDecoder().decode(stdout));
        console.log(`${step} ${cost.rows} rows: ${cost.seconds.toFixed(2)} s, ${cost.megabytes.toFixed(0)} MB`);
        return cost;
      });
      const growth = large.seconds / small.seconds;
      conclude(
        `under 1 GB, and at most 15 times as long (${growth.toFixed(1)})`,
        large.megabytes < 1024 && growth <= 15,
      );
    }
  });
}
