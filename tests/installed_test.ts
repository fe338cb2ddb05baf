// mms-bench as npm installs it, into a temporary prefix.
import { cpSync, existsSync } from "node:fs";
import { delimiter, dirname } from "node:path";
import { pathToFileURL } from "node:url";
import denoConfig from "../deno.json" with { type: "json" };
import npmConfig from "../package.json" with { type: "json" };
import { isRunning, linesOf, script, specText, until } from "./experiment/support.ts";
import { assert } from "./support/assert.ts";
import { inFolder, ROOT } from "./support/cli.ts";
import { needsProgram } from "./support/needs.ts";

const [npm, git, node] = ["npm", "git", "node"].map((name) => needsProgram(name));
const ignore = !npm || !git || !node;

/** Without what `npx` and `deno task` have set for the tests, but for where the packages are. */
const ENV = Object.fromEntries(
  Object.entries(Deno.env.toObject())
    .filter(([name]) => !/^(npm_(config_(local_|global_)?prefix|package|lifecycle|command)|GIT_)/.test(name)),
);

function start([program, ...args], cwd, env = {}) {
  const options = { args, cwd, env: { ...ENV, NO_COLOR: "1", ...env }, clearEnv: true };
  return new Deno.Command(program, { ...options, stdin: "null", stdout: "piped", stderr: "piped" }).spawn();
}

async function run(words, cwd, env) {
  const { success, stdout, stderr } = await start(words, cwd, env).output();
  assert.ok(success, `${words.join(" ")}: ${new TextDecoder().decode(stderr)}`);
  return new TextDecoder().decode(stdout);
}

/** Installs what `sourceIn(folder)` names, and calls `use` as a user who has Node and no Deno, in an empty folder. */
function installed(sourceIn, use) {
  return inFolder({}, async (folder) => {
    const prefix = `${folder}/a prefix`, cwd = `${folder}/work`, command = `${prefix}/bin/mms-bench`;
    const flags = ["--prefix", prefix, "--prefer-offline", "--no-audit", "--no-fund"];
    await run([npm, "install", "--global", ...flags, await sourceIn(folder)], folder);
    Deno.mkdirSync(cwd);
    const env = { PATH: [dirname(node), "/usr/bin", "/bin"].join(delimiter), INIT_CWD: folder };
    await use({
      cwd,
      home: `${prefix}/lib/node_modules/mms-bench`,
      mmsBench: (...args) => run([command, ...args], cwd, env),
      startMmsBench: (...args) => start([command, ...args], cwd, env),
    });
  });
}

async function assertFirstReport({ cwd, mmsBench }) {
  await mmsBench("init");
  assert.match(await mmsBench("bench"), /corner +mms-guided +20\/20/);
  assert.match(Deno.readTextFileSync(`${cwd}/reports/first.html`), /rrt-connect/);
}

Deno.test("package.json has deno.json's version, and the Deno of CI", () => {
  assert.equal(npmConfig.version, denoConfig.version);
  const pins = Deno.readTextFileSync(`${ROOT}.ci/run`).match(/(?<=deno@)\S+/g);
  assert.deepEqual([...new Set(pins)], [npmConfig.peerDependencies.deno]);
});

Deno.test(
  "from a tarball, init and bench give a report, and a module or a project can import it",
  { ignore },
  () =>
    installed(async (folder) => {
      const name = await run([npm, "pack", "--silent", "--pack-destination", folder], ROOT);
      return `./${name.trim()}`;
    }, async (user) => {
      const { cwd, home, mmsBench } = user;
      await assertFirstReport(user);
      assert.match(await mmsBench("--version"), new RegExp(`^mms-bench ${npmConfig.version}, Deno \\d`));

      const example = Deno.readTextFileSync(`${home}/experiments/examples/via_points.ts`);
      Deno.writeTextFileSync(`${cwd}/mine.ts`, example.replace("../../mod.ts", denoConfig.name));
      const scenes = [`${home}/experiments/examples/room.json`];
      Deno.writeTextFileSync(`${cwd}/mine.json`, specText({ scenes, planners: [{ module: "mine.ts" }] }));
      assert.match(await mmsBench("bench", "mine.json", "--allow-commands"), /mine +1\/1/);
      await assertProjectRuns(home, cwd);
    }),
);

Deno.test(
  "from a git URL they do too, and the command hears signals as one process",
  { ignore },
  () =>
    installed(async (folder) => {
      const repository = `${folder}/repository`;
      for (const name of [...npmConfig.files, "package.json", ".gitignore"]) {
        cpSync(ROOT + name, `${repository}/${name}`, { recursive: true });
      }
      const author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];
      for (const args of [["init"], ["add", "."], [...author, "commit", "-m", "All"]]) {
        await run([git, ...args], repository);
      }
      return `git+${pathToFileURL(repository)}`;
    }, async (user) => {
      const { cwd, startMmsBench } = user;
      await assertFirstReport(user);

      const planners = [script("slow", "echo $$ > pid; exec sleep 60")];
      Deno.writeTextFileSync(`${cwd}/slow.json`, specText({ scenes: ["scenes/corner.yaml"], planners }));
      for (const [signals, expected] of [[["SIGHUP", "SIGTERM"], 143], [["SIGKILL"], 137]]) {
        const child = startMmsBench("bench", "slow.json", "--allow-commands");
        await until("the planner runs", () => linesOf(`${cwd}/pid`).length > 0);
        for (const signal of signals) child.kill(signal);
        await until("the planner has gone", () => !isRunning(linesOf(`${cwd}/pid`)[0]));
        assert.equal((await child.output()).code, expected);
        Deno.removeSync(`${cwd}/pid`);
      }
    }),
);

Deno.test("the example of another project runs on a checkout, and its types check", () =>
  inFolder({}, async (folder) => {
    await run([Deno.execPath(), "check", "main.ts"], await assertProjectRuns(ROOT, folder));
  }));

/** Copies the example project into a folder, links it to mms-bench at `home`, runs it, and gives its place. */
async function assertProjectRuns(home, folder) {
  const project = `${folder}/project`, config = `${project}/deno.json`;
  cpSync(`${home}/experiments/examples/project`, project, { recursive: true });
  Deno.writeTextFileSync(config, Deno.readTextFileSync(config).replace('"../../.."', JSON.stringify(home)));
  const printed = await run([Deno.execPath(), "task", "start"], project);
  assert.match(printed, /^gap-2: solved\n[^]*\ngap-1, rrt-connect: 5 of 5\n/);
  assert.ok(existsSync(`${project}/gaps.html`));
  return project;
}
