import { assert } from "../support/assert.ts";
import { fuzz, TARGETS } from "./fuzz.ts";

for (const [name, target] of Object.entries(TARGETS)) {
  Deno.test(`a damaged file gives a value or our own error: ${name}`, async () => {
    const { taken, refused } = await fuzz(target, 1, 200);
    assert.ok(taken >= 5 && refused >= 5, `${taken} were taken, and ${refused} refused`);
  });
}
