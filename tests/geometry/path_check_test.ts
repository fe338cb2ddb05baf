import { faultOfPath } from "../../src/geometry/path_check.ts";
import assert, { assertClose } from "../support/assert.ts";
import { box, solid } from "./clearance.ts";

const world = {
  bounds: { min: [0, 0], max: [10, 10] },
  confine: "body",
  robot: box(-0.5, -0.5, 0.5, 0.5),
  obstacles: [solid(box(4, 0, 6, 6))],
};
const start = [2, 2, 0], goal = [8, 2, 0], query = { start, goal }, over = [[2, 8, 0], [8, 8, 0]];
const reasonFor = (path) => faultOfPath(world, query, path)?.reason;

Deno.test("a valid path may repeat poses, add whole turns and round its ends", () => {
  assert.equal(reasonFor([start, ...over, goal]), undefined);
  assert.equal(reasonFor([start, start, ...over, over[1], goal]), undefined);
  assert.equal(reasonFor([[2 + 1e-10, 2, 2 * Math.PI], ...over, [8, 2, -4 * Math.PI]]), undefined);
  assert.equal(faultOfPath(world, { start, goal: start }, [start]), undefined);
});

Deno.test("a collision is told with its step and the pose of first contact", () => {
  const { reason, step, pose } = faultOfPath(world, query, [start, [2, 3, 0], [8, 3, 0], goal]);
  assert.equal(reason, "step 2 collides at [3.5, 3, 0]");
  assert.equal(step, 2);
  assertClose(pose[0], 3.5, 1e-11);
});

Deno.test("a path must begin and end on the query, in position and angle", () => {
  assert.match(reasonFor([[2, 2.001, 0], ...over, goal]), /begins at \[2, 2.001, 0\], not at the start \[2, 2, 0\]/);
  assert.match(reasonFor([start, ...over, [8, 2, 0.001]]), /ends at .* not at the goal/);
  assert.match(reasonFor([start]), /not at the goal/);
});

Deno.test("the gap between a path's end and the query's can't hide a wall", () => {
  const speck = { ...world, robot: box(-1e-10, -1e-10, 1e-10, 1e-10), obstacles: [solid(box(5, 0, 5 + 1e-10, 10))] };
  const fault = faultOfPath(speck, { start: [5 - 1e-9, 5, 0], goal }, [[5 + 1e-9, 5, 0], goal]);
  assert.match(fault.reason, /collides/);
});

Deno.test("half turns, escapes and starts that collide are named", () => {
  assert.match(reasonFor([start, [2, 8, Math.PI], [8, 8, 2], goal]), /step 1 is half a turn/);
  assert.match(reasonFor([start, [1e300, 2, 0], goal]), /step 1 collides at \[3.5, 2, 0\]/);
  const open = { ...world, confine: "reference" };
  assert.match(faultOfPath(open, query, [start, [2, 11, 0], goal]).reason, /step 1 leaves the bounds at \[2, 10, 0\]/);
  assert.match(faultOfPath(world, { start: [5, 3, 0], goal: [5, 3, 0] }, [[5, 3, 0]]).reason, /start .* is not free/);
});

Deno.test("what is not a list of poses is refused", () => {
  for (const path of [null, "path", { 0: start, length: 1 }]) assert.match(reasonFor(path), /not a list of poses/);
  assert.match(reasonFor([]), /no poses/);
  for (const pose of [[2, 8], [2, 8, 0, 0], [2, 8, NaN], [2, "8", 0], null, undefined, new Array(3)]) {
    assert.match(reasonFor([start, pose, goal]), /pose 1 is not three finite numbers/);
  }
});

Deno.test("an end that was printed with six digits is named as rounded", () => {
  const query = { start: [2, 2, Math.PI / 4], goal: [3, 2, Math.PI / 4] };
  const reasonAt = (theta) => faultOfPath({ ...world, obstacles: [] }, query, [[2, 2, theta], query.goal]).reason;
  assert.match(reasonAt(0.785398), /not at the start .*rounded, so print it with 17 digits$/);
  assert.doesNotMatch(reasonAt(0.785), /rounded/);
});
