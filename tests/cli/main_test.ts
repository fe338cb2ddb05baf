import { door } from "../scene/door.ts";
import { assert } from "../support/assert.ts";
import { assertBadInput, cli, inFolder, ROOT } from "../support/cli.ts";

Deno.test("every command has a task, an example in its help, and each of its flags in the manual", async () => {
  const { tasks } = JSON.parse(await Deno.readTextFile(`${ROOT}deno.json`));
  const manual = (await Deno.readTextFile(`${ROOT}docs/commands.md`)).split("\n## ");
  const names = (await cli(["--help"])).stdout.match(/(?<=^ {2})\w+(?= {2})/gm);
  assert.ok(names.includes("plan"));
  for (const name of names) {
    const { code, stdout } = await cli([name, "--help"]);
    assert.equal(code, 0);
    assert.match(stdout, new RegExp(`^Usage: mms-bench ${name}[^]*Examples:\n  mms-bench ${name}`));
    assert.ok(tasks[name], name);
    const section = manual.find((text) => text.startsWith(`${name}\n`));
    for (const flag of stdout.match(/(?<=^ {2})--(?!help)[\w-]+/gm) ?? []) {
      assert.ok(section?.includes(`\`${flag}`), `docs/commands.md lacks ${name} ${flag}`);
    }
  }
});

Deno.test("wrong usage exits with 2 and says what to do", async () => {
  assertBadInput(await cli([]), /^Usage: mms-bench COMMAND/);
  assertBadInput(await cli(["chekc"]), /did you mean "check"/);
  assertBadInput(await cli(["check"]), /SCENE is missing; the usage is mms-bench check SCENE \[PATH\]/);
  assertBadInput(await cli(["check", ""]), /an argument is empty/);
  assertBadInput(await cli(["check", "/dev/stdin"]), /^error: \/dev\/stdin: /);
  assertBadInput(await cli(["check", "a", "b", "c"]), /"c" is one argument too many/);
  assertBadInput(await cli(["check", "a\x1b[2J.json"]), /a\\u001b\[2J\.json: no such file/);
});

Deno.test("a task takes paths from where the user stands", async () => {
  await inFolder({ "my door.json": JSON.stringify(door()) }, async (cwd) => {
    const args = ["task", "--quiet", "--config", `${ROOT}deno.json`, "check", "my door.json"];
    // The task that runs the tests has set INIT_CWD to its own folder.
    const { INIT_CWD: _, ...env } = Deno.env.toObject();
    const { stdout } = await new Deno.Command(Deno.execPath(), { args, cwd, env, clearEnv: true }).output();
    assert.match(new TextDecoder().decode(stdout), /^valid scene/);
  });
});
