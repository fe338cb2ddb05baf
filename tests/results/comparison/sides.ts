// Made-up results to compare.
import { seededRandom } from "../../../src/support/random.ts";
import { madeUp } from "../../report/made_up.ts";

/** A log-normal factor that depends on some whole numbers alone, as a seed's luck does. */
export function luck(spread, ...keys) {
  return Math.exp(spread * seededRandom(keys.reduce((mixed, key) => mixed * 1009 + key)).normal());
}

/** Results of one planner, "mine", with 30 seeds. `run` is as for `madeUp`. */
export function side(run, { planner, ...more } = {}) {
  return madeUp({ seeds: 30, planners: [{ label: "mine", run, ...planner }], ...more });
}

/** The first so many seeds succeed, and the rest end with a status. */
export function solving(count, status = "unsolved", more = {}) {
  return side(({ seed }) => seed <= count ? 0.1 : status, more);
}

/** What the manifests of two benches that took turns have. */
export const IN_TURNS = { bench: { interleaving: { id: "x", rounds: 5 } } };

/** A history, in which `run` is also given the place `at` of its results, and `more(at)` adds to their spec. */
export function series(count, run, more = () => ({})) {
  return Array.from({ length: count }, (_, at) => {
    const { bench, ...rest } = more(at), commit = `c${String(at).padStart(2, "0")}`.padEnd(40, "f");
    const commit_date = new Date(Date.UTC(2026, 0, 1 + at)).toISOString();
    const results = side((given) => run({ ...given, at }), {
      seeds: 20,
      bench: { commit, commit_date, ...bench },
      ...rest,
    });
    return { ...results, folder: `results/${at}` };
  });
}
