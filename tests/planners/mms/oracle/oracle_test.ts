// The oracle is held against closed forms, and against the distances that the tests of collisions measure in doubles.
import { seededRandom } from "../../../../src/support/random.ts";
import { clearanceAt, marginOf } from "../../../geometry/clearance.ts";
import { randomWorld } from "../../../geometry/random_worlds.ts";
import assert from "../../../support/assert.ts";
import { freeRegions } from "./free_regions.ts";
import { Oracle } from "./oracle.ts";
import { nudged, rounded } from "./rational.ts";
import { box, room, solid, turn } from "./shapes.ts";

const door = (top) => new Oracle(room({ obstacles: [solid(box(4, 0, 6, 4)), solid(box(4, top, 6, 10))] }));

Deno.test("the oracle finds a pose free just when it has clearance", () => {
  const seen = { true: 0, false: 0 };
  for (let seed = 0; seed < 40; seed++) {
    const { world, pose } = randomWorld(seededRandom(seed)), oracle = new Oracle(world);
    for (let i = 0; i < 20; i++) {
      const [x, y, theta] = pose(), quarters = Math.floor(theta / (Math.PI / 2));
      const clearance = clearanceAt(world, [x, y, theta]);
      if (clearance > 0 && clearance < marginOf(world)) continue;
      assert.equal(
        oracle.isFree(turn(quarters & 3, Math.tan(theta / 2 - quarters * Math.PI / 4)), [x, y]),
        clearance > 0,
      );
      seen[clearance > 0]++;
    }
  }
  assert.ok(seen.true > 100 && seen.false > 100);
});

Deno.test("for the oracle touching is colliding, and only the bounds of the reference point are free", () => {
  const isFree = (world, tau, x) => new Oracle(world).isFree(turn(0, tau), [x, 5]);
  assert.deepEqual([1, nudged(1, 1)].map((x) => isFree(room(), 0, x)), [false, true]);
  // At τ = 1/2 the cosine is 3/5 and the sine 4/5, so a square 2.5 wide reaches 1.75 to the left.
  const tilted = room({ robot: box(-1.25, -1.25, 1.25, 1.25) });
  assert.deepEqual([1.75, nudged(1.75, 1)].map((x) => isFree(tilted, 0.5, x)), [false, true]);
  assert.deepEqual([nudged(0, -1), 0].map((x) => isFree(room({ confine: "reference" }), 0, x)), [false, true]);
});

Deno.test("the oracle passes a door only if it is wider than the robot", () => {
  const y = [(5n << 60n) + 1n, 1n << 60n], tops = [6, nudged(6, 1)];
  assert.deepEqual(tops.map((top) => door(top).isTranslationFree(turn(0), [2, y], [8, y])), [false, true]);
  assert.deepEqual(tops.map((top) => freeRegions(door(top), turn(0)).length), [2, 1]);
  const stretches = door(6).stretchesOn(turn(0), [2, 2], [10, 2]).filter(({ isFree }) => isFree);
  assert.deepEqual(stretches.map(({ low, high }) => [low, high].map(rounded)), [[0, 1 / 8], [5 / 8, 7 / 8]]);
});

Deno.test("the oracle proves a turn free only if the corners clear the walls and the pins", () => {
  const proves = (world, x) =>
    new Oracle(world).provesMotionFree(0, { tau: 0, position: [x, 5] }, { tau: 1, position: [x, 5.01] }, 8);
  assert.deepEqual([1.414, 1.42].map((x) => proves(room(), x)), [false, true]);
  const pin = room({ obstacles: [solid([[5, 5], [9, 4.9], [9, 5.1]])] });
  assert.deepEqual([5 - 1.414, 5 - 1.42].map((x) => proves(pin, x)), [false, true]);
});
