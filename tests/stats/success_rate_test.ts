import { successRate } from "../../src/stats/success_rate.ts";
import { assert } from "../support/assert.ts";
import { ranks } from "./trials.ts";

Deno.test("the interval is the one that Newcombe (1998) lists for Clopper and Pearson's method", () => {
  const table = [[81, 263, 0.2527, 0.3676], [15, 148, 0.0578, 0.1617], [0, 20, 0, 0.1684], [1, 29, 0.0009, 0.1776]];
  for (const [successes, runs, ...ends] of table) {
    const { low, high } = successRate(successes, runs);
    assert.deepEqual([low, high].map((end) => Number(end.toFixed(4))), ends);
  }
});

Deno.test("when all runs succeed the interval has its closed form", () => {
  for (const runs of [1, 20, 100_000]) {
    const { value, low, high } = successRate(runs, runs);
    assert.deepEqual([value, high], [1, 1]);
    assert.ok(Math.abs(low - Math.pow(0.025, 1 / runs)) < 1e-10);
  }
});

Deno.test("the interval holds every true rate at least 95% of the time", () => {
  for (const runs of [1, 5, 20, 60]) {
    const intervals = [0, ...ranks(runs)].map((successes) => successRate(successes, runs));
    for (const rate of ranks(99).map((percent) => percent / 100)) {
      let chances = [1];
      for (let i = 0; i < runs; i++) {
        chances = [...chances, 0].map((chance, k) => (1 - rate) * chance + rate * (chances[k - 1] ?? 0));
      }
      const held = chances.filter((_, k) => intervals[k].low <= rate && rate <= intervals[k].high);
      assert.ok(held.reduce((sum, chance) => sum + chance) >= 0.95, `${runs} runs at ${rate}`);
    }
  }
});
