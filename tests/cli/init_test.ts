import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { assert } from "../support/assert.ts";
import { assertBadInput, cli, inFolder } from "../support/cli.ts";

Deno.test("bench with no spec runs what init wrote, and elsewhere the quick suite", () =>
  inFolder({}, async (cwd) => {
    const dryRun = async () => (await cli(["bench", "--dry-run"], { cwd })).stdout;
    assert.match(await dryRun(), /\nquick: /);
    assert.equal((await cli(["init"], { cwd })).code, 0);
    assert.match(await dryRun(), /\nfirst: 60 runs/);
    for (const [file, title] of [["mms-bench.yaml", /spec/], ["scenes/corner.yaml", /scene/]]) {
      const [, schema] = /\$schema=(.*)/.exec(Deno.readTextFileSync(join(cwd, file)));
      assert.match(JSON.parse(Deno.readTextFileSync(join(cwd, dirname(file), schema))).title, title);
    }
    assert.match((await cli(["init"], { cwd })).stdout, /^(Kept .*\n){4}$/);
  }));

Deno.test("init replaces no file, and then writes none", async () => {
  for (const [name, message] of [["mms-bench.yaml", /mms-bench.yaml: it exists already/], ["scenes", /not a folder/]]) {
    await inFolder({ [name]: "mine" }, async (cwd) => {
      assertBadInput(await cli(["init"], { cwd }), message);
      assert.deepEqual([Deno.readTextFileSync(join(cwd, name)), existsSync(`${cwd}/.mms-bench`)], ["mine", false]);
      assert.equal([...Deno.readDirSync(cwd)].length, 1);
    });
  }
});
