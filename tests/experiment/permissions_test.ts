import { globSync } from "tinyglobby";
import config from "../../deno.json" with { type: "json" };
import { assert } from "../support/assert.ts";
import { ROOT } from "../support/cli.ts";
import { inLab, moduleWith } from "./support.ts";

const GRANTS_NETWORK = /--allow-(all|net|import)\b|["' ]-[A-Z]*[AN][A-Z]*["' ]/;

Deno.test("no command, launcher or child process asks Deno for the network", () => {
  const tasks = Object.values(config.tasks).filter((task) => task.includes("src/cli/main.ts"));
  const files = globSync(["src/**/*.ts", "bin/*"], { cwd: ROOT }).map((file) => Deno.readTextFileSync(ROOT + file));
  const launches = [...tasks, ...files.filter((text) => /execPath|--allow-(run|all|net)/.test(text))];
  assert.ok(tasks.length >= 9 && launches.length >= tasks.length + 3);
  assert.deepEqual(launches.flatMap((text) => GRANTS_NETWORK.exec(text)?.[0] ?? []), []);
});

Deno.test("a module may use files, variables and programs, and is told what to do for the network", () => {
  const local = moduleWith(`
    Deno.writeTextFileSync("seen", Deno.readTextFileSync("door.json")[0] + Deno.env.get("NO_COLOR"));
    new Deno.Command("sh", { args: ["-c", "printf 7 >> seen"] }).outputSync();
    return { status: "solved", path: PATH };`);
  const serving = moduleWith(`Deno.listen({ hostname: "127.0.0.1", port: 0 }).close(); return { status: "unsolved" };`);
  return inLab({ "local.js": local, "serving.js": serving }, async ({ folder, bench }) => {
    const { rows } = await bench({ planners: [{ module: "local.js" }, { module: "serving.js" }] }, { jobs: 1 });
    assert.deepEqual(rows.map(({ status }) => status), ["solved", "crashed"]);
    assert.equal(Deno.readTextFileSync(`${folder}/seen`), "{17");
    assert.match(rows[1].reason, /net access.*run it as a command/);
    assert.doesNotMatch(rows[1].reason, /--allow-net/);
  });
});
