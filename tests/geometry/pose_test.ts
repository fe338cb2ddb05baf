import { pathLength, placed, poseBetween, reducedAngle, shortestTurn } from "../../src/geometry/pose.ts";
import assert, { assertClose } from "../support/assert.ts";

Deno.test("an angle is reduced exactly, however large", () => {
  assert.equal(reducedAngle(-3), -3);
  assertClose(reducedAngle(7), 7 - 2 * Math.PI, 1e-15);
  // sin(1e22) = -0.8522008497671888, from Ng, "Argument reduction for huge arguments".
  assertClose(reducedAngle(1e22), Math.asin(-0.8522008497671888), 1e-15);
});

Deno.test("turns and the poses between go the short way", () => {
  assertClose(shortestTurn(3, -3), 2 * Math.PI - 6);
  assertClose(shortestTurn(-3, 3), 6 - 2 * Math.PI);
  assertClose(poseBetween([0, 0, 3], [4, 8, -3], 0.75)[2], -3 - (2 * Math.PI - 6) / 4);
  assert.deepEqual(poseBetween([0, 0, 0], [4, 8, 2], 0.25), [1, 2, 0.5]);
});

Deno.test("rounding never carries a pose past the end of its step", () => {
  assert.notEqual(0.7 + (0.1 - 0.7), 0.1);
  assert.equal(poseBetween([0.7, 0, 0], [0.1, 0, 0], 1)[0], 0.1);
});

Deno.test("a pose turns the robot and then moves it", () => {
  const [[x, y]] = placed([[2, 1]], [10, 20, Math.PI / 2]);
  assertClose(x, 9);
  assertClose(y, 22);
});

Deno.test("a path's length is the distance moved plus the radius times the angle turned", () => {
  assertClose(pathLength([[0, 0, 0], [3, 4, 1], [3, 4, 0.5 + 2 * Math.PI]], 2), 5 + 2 * 1.5);
});
