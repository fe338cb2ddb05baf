import { seededRandom } from "../../src/support/random.ts";
import { assert, assertClose } from "./assert.ts";

/** The steps of xoshiro128** as its authors give them, on unsigned words. */
function* xoshiro(s) {
  const word = (x) => BigInt.asUintN(32, x), rotl = (x, k) => word(x << k | x >> (32n - k));
  while (true) {
    yield Number(word(rotl(word(s[1] * 5n), 7n) * 9n));
    const t = word(s[1] << 9n);
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= t;
    s[3] = rotl(s[3], 11n);
  }
}

Deno.test("the stream is xoshiro128** seeded by SplitMix64, to the bit", () => {
  assert.deepEqual([...xoshiro([1n, 2n, 3n, 4n]).take(4)], [11520, 0, 5927040, 70819200]);
  // From 0, SplitMix64 gives e220a8397b1dcdaf and 6e789e6aa1b965f4.
  const words = xoshiro([0x7b1dcdafn, 0xe220a839n, 0xa1b965f4n, 0x6e789e6an]), random = seededRandom(0);
  for (let i = 0; i < 1000; i++) {
    assert.equal(random.next(), ((words.next().value >>> 5) * 2 ** 26 + (words.next().value >>> 6)) / 2 ** 53);
  }
});

Deno.test("seeds that agree in their low bits give different streams", () => {
  const seeds = [1, -1, 2 ** 32 + 1, 2 ** 52 + 1, Number.MAX_SAFE_INTEGER];
  assert.equal(new Set(seeds.map((seed) => seededRandom(seed).next())).size, seeds.length);
});

Deno.test("the draws follow their distributions", () => {
  const random = seededRandom(1), count = 50_000;
  const share = (holds) => Array.from({ length: count }, holds).filter(Boolean).length / count;
  assertClose(share(() => random.between(-1, 3) < 0), 0.25, 0.01);
  assertClose(share(() => random.below(5) === 4), 0.2, 0.01);
  assertClose(share(() => random.normal() < 1), 0.8413, 0.01);
  assertClose(share(() => random.normal() < -2), 0.0228, 0.004);
});
