import { door, THROUGH_THE_DOOR } from "../scene/door.ts";
import { assert } from "../support/assert.ts";
import { assertBadInput, cli, inFolder, ROOT } from "../support/cli.ts";

const THERE_AND_BACK = door({ queries: [...door().queries, { start: [8, 8, 0], goal: [2, 2, 0] }] });

/** Checks a path, given as data, against the door with its two queries. */
const check = (path, ...flags) =>
  inFolder(
    { "scene.json": JSON.stringify(THERE_AND_BACK), "my path": JSON.stringify(path) },
    (cwd) => cli(["check", "scene.json", "my path", ...flags], { cwd }),
  );

Deno.test("check describes a valid scene", async () => {
  assert.deepEqual(await cli(["check", "experiments/scenes/door.json"]), {
    code: 0,
    stdout: 'valid scene: "door" has a robot of 4 vertices, 2 obstacles with 8 vertices, and 1 query\n',
    stderr: "",
  });
});

Deno.test("check gives each refused scene exit code 2 and its cause", async () => {
  const causes = {
    "bow-tie-robot.json": /robot: it crosses itself near \[0, 0\]/,
    "goal-touches-obstacle.json": /queries\[0\]\.goal: .*collides with obstacles\[0\]/,
    "obstacle-inside-robot.json": /queries\[0\]\.start: .*collides with obstacles\[0\]/,
    "start-inside-obstacle.json": /queries\[0\]\.start: .*collides with obstacles\[1\]/,
    "start-out-of-bounds.json": /queries\[0\]\.start: .*bounds/,
    "two-vertex-obstacle.json": /obstacles\[0\]\.outer: it has 2 distinct vertices/,
  };
  const cwd = `${ROOT}experiments/scenes/refused`;
  for (const { name } of Deno.readDirSync(cwd)) {
    const result = await cli(["check", name], { cwd });
    assertBadInput(result, causes[name]);
    assert.ok(result.stderr.startsWith(`error: ${name}:1:`));
  }
});

Deno.test("check finds the query that a path answers, unless it is told", async () => {
  const back = THROUGH_THE_DOOR.toReversed();
  for (
    const [path, flags, code, verdict] of [
      [THROUGH_THE_DOOR, [], 0, /^valid path for query 0 of "door": 4 poses/],
      [back, [], 0, /^valid path for query 1/],
      [{ query: 0, path: back }, [], 1, /^invalid path for query 0 .*not at the start/],
      [{ query: 0, path: back }, ["--query", "1"], 0, /^valid path for query 1/],
    ]
  ) {
    const result = await check(path, ...flags);
    assert.match(result.stdout, verdict);
    assert.equal(result.code, code);
  }
});

Deno.test("check says no to a step through a wall between free poses, and to no path at all", async () => {
  for (
    const [path, verdict] of [
      [[[2, 2, 0], [8, 2, 0], [8, 8, 0]], /^invalid path .*step 1 collides at \[3, 2, 0\]/],
      [[], /^invalid path .*no poses/],
      [{ status: "timeout", path: null }, /^no path/],
    ]
  ) {
    const { code, stdout } = await check(path);
    assert.match(stdout, verdict);
    assert.equal(code, 1);
  }
});

Deno.test("check gives no verdict on what it can't read", async () => {
  assertBadInput(await check([[2, 2]]), /my path:1:2: \[0\]: .*write a pose/);
  assertBadInput(await check(THROUGH_THE_DOOR, "--query", "2"), /no query 2; "door" has 2 queries/);
  assertBadInput(await cli(["check", "experiments/scenes/door.json", "--query", "0"]), /give a PATH/);
});
