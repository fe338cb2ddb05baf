import { loadScene } from "../../../src/scene/load.ts";
import { assert } from "../../support/assert.ts";
import { needsShared } from "../../support/needs.ts";
import { discoPygal, ROD, WALL } from "./files.ts";
import { areaOf, assertAllClose, assertUnread, covers, read } from "./measures.ts";

const SAMPLES = needsShared("formats/discopygal");
const TRIANGLE = { __class__: "RobotPolygon", poly: [[1, 1], [2, 1], [1, 3]], start: [0, 0], end: [7, 7] };

Deno.test("a rod reaches from its reference point along x, and is a hundredth as wide as long", async () => {
  const scene = await read({ "rod.json": discoPygal() });
  assert.deepEqual(scene.robot, [[0, -0.01], [2, -0.01], [2, 0.01], [0, 0.01]]);
  assert.deepEqual(scene.queries, [{ start: [1, 1, 0.5], goal: [7, 8, 3] }]);
  assert.deepEqual([scene.name, scene.confine, scene.obstacles], ["rod", "reference", [{
    outer: WALL.poly,
    holes: [],
  }]]);
  assert.match(scene.notes.join(), /width of 0\.02/);
  assert.match(scene.source, /DiscoPygal.*width of 0\.02/);
});

Deno.test("a polygon keeps its frame, and the bounds hold it and its reference point at both ends", async () => {
  const scene = await read({ "a.json": discoPygal([TRIANGLE]) });
  assert.deepEqual([scene.robot, scene.queries], [TRIANGLE.poly, [{ start: [0, 0, 0], goal: [7, 7, 0] }]]);
  assert.deepEqual(scene.bounds, { min: [0, -1], max: [9, 10] });
  assert.match(scene.notes.join(), /may turn/);
});

Deno.test("the polygon of a disc holds it, and is within half a per cent of it", async () => {
  const disc = { __class__: "ObstacleDisc", location: [4, 4], radius: 2 };
  const scene = await read({
    "a.json": discoPygal([{ __class__: "RobotDisc", radius: 1, start: [0, 0], end: [9, 9] }], [disc]),
  });
  assertAllClose([scene.bounds.min, scene.bounds.max], [[-1, -1], [10, 10]]);
  for (let angle = 0; angle < 7; angle += 0.01) {
    const at = (radius) => [4 + radius * Math.cos(angle), 4 + radius * Math.sin(angle)];
    assert.ok(covers(scene.obstacles, at(1.999999)) && !covers(scene.obstacles, at(2.01)));
  }
});

Deno.test("DiscoPygal's faults are named at their place in its file", async () => {
  const bowTie = { ...WALL, poly: [[4, 0], [5, 1], [5, 0], [4, 1]] };
  const cases = [
    [discoPygal([ROD, TRIANGLE]), /robots: this scene has 2 robots, and planning for several robots is not supported/],
    [discoPygal([]), /robots: this scene has no robot/],
    [discoPygal([{ ...ROD, __class__: "RobotBall" }]), /robots\[0\].*RobotPolygon or RobotRod or RobotDisc/],
    [discoPygal([{ ...ROD, length: 0 }]), /robots\[0\]\.length: 0 is out of range/],
    [discoPygal([{ ...ROD, start: [1, 1, 0] }]), /robots\[0\]\.start: .*\[\[x, y\], θ\]/],
    [
      discoPygal([{ ...ROD, end: [[4.5, 1], 0] }]),
      /a\.json:\d+:\d+: robots\[0\]\.end: .* collides with obstacles\[0\]/,
    ],
    [discoPygal([ROD], [WALL, bowTie]), /obstacles\[1\]: it crosses itself/],
  ];
  for (const [text, message] of cases) await assertUnread({ "a.json": text }, message);
});

Deno.test({
  name: "DiscoPygal's own scenes are those that were converted apart from this reader",
  ignore: !SAMPLES,
  async fn() {
    // Those have tidier rings.
    const parts = (
      { bounds, confine, robot, obstacles, queries },
    ) => [bounds, confine, robot, obstacles.map(({ outer }) => areaOf([{ outer, holes: [] }])), queries];
    for (const [theirs, ours] of [["spiral", "spiral"], ["2_rod_example", "2-rod-example"]]) {
      const expected = await loadScene(`${SAMPLES}/../../scenes/real/disco-${ours}.json`);
      assert.deepEqual(parts(await loadScene(`${SAMPLES}/${theirs}.json`)), parts(expected));
    }
  },
});
