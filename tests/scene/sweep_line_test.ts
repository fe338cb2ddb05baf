import { SweepLine } from "../../src/scene/sweep_line.ts";
import { seededRandom } from "../../src/support/random.ts";
import { assert } from "../support/assert.ts";

Deno.test("a sweep line agrees with a plain sorted list, with runs longer than its blocks", () => {
  const random = seededRandom(1), line = new SweepLine();
  let plain = [];
  for (let step = 0; step < 1500; step++) {
    const height = random.below(60), { replace, ...found } = line.at((item) => Math.sign(height - item));
    const lower = plain.filter((item) => item < height), higher = plain.filter((item) => item > height);
    assert.deepEqual(found, {
      below: lower.at(-1),
      through: plain.filter((item) => item === height),
      above: higher[0],
    });
    const others = Array([0, 0, 1, 2, 30, 300][random.below(6)]).fill(height);
    replace(others);
    plain = [...lower, ...others, ...higher];
  }
});
