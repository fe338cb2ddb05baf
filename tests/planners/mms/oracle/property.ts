// Runs seeded properties. MMS_BENCH_CASES sets how many cases the main ones get, and MMS_BENCH_SEED draws other cases.
import * as fc from "fast-check";
import assert from "../../../support/assert.ts";

const CASES = Number(Deno.env.get("MMS_BENCH_CASES") ?? 500), SEED = Number(Deno.env.get("MMS_BENCH_SEED") ?? 1);

/**
 * A test that `check` throws for no case.
 * @param check Returns whether the case put it to work, which a tenth of them must.
 * @param share Of the cases, for a check that is slow.
 */
export function property(name, cases, check, share = 1) {
  Deno.test(name, async () => {
    const numRuns = Math.ceil(share * CASES);
    let telling = 0;
    await fc.assert(fc.property(cases, (value) => void (check(value) && telling++)), { seed: SEED, numRuns });
    assert.ok(telling >= numRuns / 10, `only ${telling} of ${numRuns} cases put it to work`);
  });
}
