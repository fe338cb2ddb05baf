// The tests' fuzzing of the readers of scenes, specs and paths, with more seeds.
// usage: deno run -A tests/benchmarks/fuzz_readers.ts [FILES_FOR_EACH_READER] [FIRST_SEED]
import { fuzz, TARGETS } from "../scene/fuzz.ts";

const [count = 10_000, firstSeed = 1] = Deno.args.map(Number);
for (const [name, target] of Object.entries(TARGETS)) {
  try {
    console.log(name, await fuzz(target, firstSeed, count));
  } catch (error) {
    console.error(name, error);
    Deno.exitCode = 1;
  }
}
