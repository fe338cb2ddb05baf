import { CollisionChecker } from "../../src/geometry/collision.ts";
import { faultOfPath } from "../../src/geometry/path_check.ts";
import { pathLength } from "../../src/geometry/pose.ts";
import { Workspace } from "../../src/geometry/workspace.ts";
import { shortenPath } from "../../src/planners/shorten.ts";
import { seededRandom } from "../../src/support/random.ts";
import { box, radiusOf, solid } from "../geometry/clearance.ts";
import { randomWorld, room as emptyRoom } from "../geometry/random_worlds.ts";
import assert from "../support/assert.ts";

const room = (more) => emptyRoom({ robot: box(-0.5, -0.2, 0.5, 0.2), ...more });

/** Shortens a path, and asserts what must always hold. */
function shortened(world, path, seed = 1) {
  const query = { start: path[0], goal: path.at(-1) }, before = structuredClone(path);
  assert.equal(faultOfPath(world, query, path), undefined);
  const result = shortenPath(world, path, seededRandom(seed));
  assert.equal(faultOfPath(world, query, result), undefined);
  assert.deepEqual([result[0], result.at(-1), path], [query.start, query.goal, before]);
  const { radius } = new Workspace(world);
  assert.ok(pathLength(result, radius) <= pathLength(path, radius));
  return result;
}

Deno.test("random walks in random worlds stay valid, and get shorter", () => {
  let shorter = 0;
  for (let seed = 0; seed < 100; seed++) {
    const { world, pose } = randomWorld(seededRandom(seed), 8), checker = new CollisionChecker(new Workspace(world));
    const path = [];
    for (const next of Array.from({ length: 150 }, pose)) {
      if (checker.isFree(next) && (path.length === 0 || checker.isMotionFree(path.at(-1), next))) path.push(next);
    }
    const radius = radiusOf(world);
    if (path.length > 0 && pathLength(shortened(world, path, seed), radius) < pathLength(path, radius) / 2) shorter++;
  }
  assert.ok(shorter > 50, `${shorter}`);
});

Deno.test("a detour round a wall comes within 1% of the shortest path, in few poses, the same for a seed", () => {
  const world = room({ robot: box(-1e-4, -1e-4, 1e-4, 1e-4), obstacles: [solid(box(4, 0, 6, 5))] });
  const path = [[1, 1, 0], [0.5, 9, 2], [5, 6, -2], [9.5, 9.5, 1], [9, 1, 0]];
  for (let seed = 1; seed <= 10; seed++) {
    const result = shortened(world, path, seed);
    assert.ok(pathLength(result, 0) < 1.01 * (5 + 2 + 5) && result.length <= 8, `seed ${seed}`);
    assert.deepEqual(shortened(world, path, seed), result);
  }
});

Deno.test("needless turns go", () => {
  const world = room({ robot: box(-0.3, -0.3, 0.3, 0.3), obstacles: [solid(box(4, 0, 6, 5))] });
  const result = shortened(world, [[1, 1, 0], [3, 6, 2], [5, 6, 1], [7, 6, -1.5], [9, 1, 0]]);
  assert.ok(pathLength(result, 1) - pathLength(result, 0) < 0.5);
});

Deno.test("a corridor with a millionth to spare is crossed in a few steps", () => {
  const half = 0.2 + 1e-6, random = seededRandom(1);
  const world = room({ obstacles: [solid(box(3, 0, 7, 5 - half)), solid(box(3, 5 + half, 7, 10))] });
  const shuffle = Array.from(
    { length: 3000 },
    (_, i) => [2 + i / 500 + random.next() / 10, 5 + random.between(-4e-7, 4e-7), random.between(-4e-7, 4e-7)],
  );
  const result = shortened(world, [[1, 1, 0], [1, 8, 1], ...shuffle, [9, 2, -1], [9, 9, 0]]);
  // The robot could go by (2.5, 5) and (7.5, 5) without turning.
  assert.ok(pathLength(result, radiusOf(world)) < 1.01 * (2 * Math.hypot(1.5, 4) + 5));
  assert.ok(result.length < 25, `${result.length} poses`);
});

Deno.test("paths of one pose, of repeats, of a loop and of half a turn are kept valid", () => {
  const here = [5, 5, 0], world = room({});
  assert.deepEqual(shortened(world, [here]), [here]);
  assert.deepEqual(shortened(world, [here, here, here, here]), [here, here]);
  assert.deepEqual(shortened(world, [here, [2, 2, 2], [8, 2, 4], here]), [here, here]);
  assert.ok(pathLength(shortened(world, [here, [2, 2, 1.5], [5, 5, Math.PI]]), 1) < Math.PI + 0.05);
});

Deno.test("the work is bounded on a long path that can't be straightened", () => {
  const walls = Array.from({ length: 600 }, (_, i) => solid(box(i + 1, i % 2, i + 1.5, 9 + i % 2)));
  const world = room({ bounds: { min: [0, 0], max: [602, 10] }, robot: box(-0.1, -0.1, 0.1, 0.1), obstacles: walls });
  const path = walls.flatMap((_, i) => [0.75, 1.75].map((x) => [i + x, i % 2 ? 0.5 : 9.5, 0]));
  const { isMotionFree } = CollisionChecker.prototype;
  let checks = 0;
  CollisionChecker.prototype.isMotionFree = function (from, to) {
    checks++;
    return isMotionFree.call(this, from, to);
  };
  try {
    assert.ok(pathLength(shortened(world, path), 0) < 0.95 * pathLength(path, 0));
  } finally {
    CollisionChecker.prototype.isMotionFree = isMotionFree;
  }
  assert.ok(checks < 100_000 + 15 * path.length, `${checks} checks`);
});
