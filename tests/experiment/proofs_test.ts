import { readResults } from "../../src/results/read.ts";
import { loadScene } from "../../src/scene/load.ts";
import { answered, SCENES } from "../planners/runs.ts";
import { assert } from "../support/assert.ts";
import { cli } from "../support/cli.ts";
import { inLab, linesOf, moduleWith, script } from "./support.ts";

const WALL = `${SCENES}impossible/thin-wall.json`;
const { proof } = answered("mms-guided", {}, await loadScene(WALL));

Deno.test("a proof is stored, counts as an answer with a t80, can be checked alone and is replayed", () =>
  inLab({}, async ({ bench, out }) => {
    await bench({ scenes: [WALL], planners: ["mms-guided"], seeds: 5 });
    const { rows, summary: [line], proofs } = await readResults(out), [{ run_id }] = rows;
    assert.deepEqual([line.solved, line.no_path, line.wrong_no_path], [5, 5, 0]);
    assert.equal(line.t80_s, rows.map(({ time_s }) => time_s).sort((a, b) => a - b)[3]);
    assert.ok(rows.every(({ run_id }) => proofs.get(run_id).intervals.length > 1));
    const { code, stdout } = await cli(["check", WALL, "-"], { input: linesOf(`${out}/proofs.jsonl`)[0] });
    assert.deepEqual([code, stdout], [0, 'valid proof for query 0 of "thin-wall": no path exists\n']);
    assert.equal((await cli(["replay", out, run_id])).code, 0);

    await bench({ scenes: [WALL], planners: ["mms-guided"], seeds: 5 }, { rerun: ["no-path"] });
    assert.equal(linesOf(`${out}/proofs.jsonl`).length, 5);
  }));

Deno.test("anyone's proof is checked: it holds for its own scene, and is a wrong answer for another", () => {
  const answer = JSON.stringify({ status: "no-path", proof });
  return inLab({ "answer.json": answer, "mine.ts": moduleWith(`return ${answer};`) }, async ({ bench }) => {
    const planners = [script("command", "cat answer.json"), { label: "module", module: "./mine.ts" }];
    const { rows, summary, proofs } = await bench({ scenes: [WALL, "door.json"], planners });
    assert.deepEqual(
      summary.map(({ scene, solved, no_path, invalid_proof }) => [scene, solved, no_path, invalid_proof]),
      [["thin-wall", 1, 1, 0], ["thin-wall", 1, 1, 0], ["door", 0, 0, 1], ["door", 0, 0, 1]],
    );
    const wrong = rows.find(({ status }) => status === "invalid-proof");
    assert.match(wrong.reason, /do not part the start from the goal/);
    assert.deepEqual(proofs.get(wrong.run_id), proof);
  });
});

Deno.test("a stored path or proof tells check the scale that it was found at", () =>
  inLab({}, async ({ bench, out }) => {
    const ladder = `${SCENES}tight/ladder-1e-1.json`;
    await bench({ scenes: [ladder], planners: ["mms-guided"], robot_scale: [0.5, 1.2] });
    const verdictOn = async (file) => (await cli(["check", ladder, `${out}/${file}`])).stdout;
    assert.match(await verdictOn("paths.jsonl"), /^valid path for query 0 .* at scale 0\.5:/);
    assert.match(await verdictOn("proofs.jsonl"), /^valid proof for query 0 .* at scale 1\.2:/);
  }));
