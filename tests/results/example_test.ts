import { readResults } from "../../src/results/read.ts";
import assert from "../support/assert.ts";
import { ROOT } from "../support/cli.ts";

Deno.test("the stored example opens whole, with a path for each solved run", async () => {
  const { rows, paths, summary } = await readResults(`${ROOT}results/example`);
  const lines = Deno.readTextFileSync(`${ROOT}results/example/runs.csv`).trimEnd().split("\n");
  assert.equal(rows.length, lines.length - 1);
  assert.equal(summary.reduce((sum, { runs }) => sum + runs, 0), rows.length);
  for (const { run_id, status } of rows) if (status === "solved") assert.ok(paths.get(run_id).length >= 2, run_id);
});
