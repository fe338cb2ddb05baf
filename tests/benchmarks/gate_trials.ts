// How often the gate fails when it should, and when it should not. It tries the last commit, not the working tree.
//   deno task gate-trials [TRIAL…]
import { SOLVED } from "../experiment/support.ts";
import { door } from "../scene/door.ts";
import { git } from "../support/git.ts";
import { inClone, underLoad } from "./gate_lab.ts";
import { conclude } from "./harness_lab.ts";

const PLANNERS = ["mms", "mms-guided", "prm", "rrt-connect"];

/** Three cases, whose runs take from under a millisecond to some 20. */
const TIMED = {
  scenes: ["scenes/door.json", "scenes/flower.json"],
  planners: ["mms-guided", { planner: "rrt-connect", scenes: ["door"] }],
  seeds: 20,
};

/** Four cases, whose work varies from seed to seed by anything from a tenth to a factor of three. */
const counted = (seeds) => ({ scenes: ["scenes/door.json"], planners: PLANNERS, seeds, warm_up: 0 });

/** How many of some comparisons fail the gate, and for the reason that was planted, if one was. */
async function failures(count, compare, reasonOf = () => /^/) {
  let failed = 0;
  for (let trial = 0; trial < count; trial++) {
    const { code, stdout, seconds } = await compare(trial), hasFailed = code === 1 && reasonOf(trial).test(stdout);
    console.error(`  ${trial + 1} of ${count}, ${seconds.toFixed(0)} s: ${stdout.match(/^(Worse|Passed).*/m)?.[0]}`);
    failed += Number(hasFailed);
  }
  return failed;
}

async function doubling({ run, bench }, seeds, isStreamKept) {
  const victimOf = (trial) => PLANNERS[trial % PLANNERS.length];
  const caught = await failures(20, async (trial) => {
    const change = { stream: 2 * trial + Number(!isStreamKept), victim: victimOf(trial), work: 2 };
    return run("compare", await bench(counted(seeds), { stream: 2 * trial }), await bench(counted(seeds), change));
  }, (trial) => new RegExp(`^Worse: ${victimOf(trial)} on door: work`, "m"));
  const how = `${isStreamKept ? "the same" : "another"} random stream and ${seeds} seeds`;
  conclude(`twice the work, with ${how}, is caught at least 18 times in 20 (${caught})`, caught >= 18);
}

const slower = (victim) => ({ victim, time: 1.25 });
const isSlower = (victim) => new RegExp(`^Worse: ${victim} on \\w+: time`, "m");

const TRIALS = {
  async unchanged({ against }) {
    const quiet = await failures(20, () => against(TIMED));
    const loaded = await underLoad(() => failures(20, () => against(TIMED)));
    conclude(`unchanged code fails at most 2 times in 40 (${quiet} quiet, ${loaded} under load)`, quiet + loaded <= 2);
  },

  async slower({ against }) {
    for (const victim of ["rrt-connect", "mms-guided"]) {
      const caught = await failures(20, () => against(TIMED, slower(victim)), () => isSlower(victim));
      conclude(`${victim}, slowed by 25%, is caught at least 18 times in 20 (${caught})`, caught >= 18);
    }
  },

  async quick({ against }) {
    const { code, stdout, seconds } = await against(undefined, slower("mms-guided"));
    console.error(stdout);
    conclude(`the quick suite is compared in at most 120 s (${seconds.toFixed(0)} s)`, seconds <= 120);
    conclude("and that catches the slow-down", code === 1 && isSlower("mms-guided").test(stdout));
  },

  async stream({ run, bench }) {
    const sideOf = (stream) => bench(counted(30), { stream });
    const failed = await failures(
      40,
      async (trial) => run("compare", await sideOf(2 * trial), await sideOf(2 * trial + 1)),
    );
    conclude(`another random stream fails at most 2 times in 40 (${failed})`, failed <= 2);
  },

  "work": (lab) => doubling(lab, 20, true),

  "work-and-stream": (lab) => doubling(lab, 200, false),

  async success({ clone, run, bench }) {
    Deno.writeTextFileSync(`${clone}/experiments/wall.json`, JSON.stringify(door()));
    const solving = (count) => {
      const script = `seed=$(sed 's/.*"seed":\\([0-9]*\\).*/\\1/')
        if [ "$seed" -le ${count} ]; then echo '${SOLVED}'; else echo '{"status":"unsolved"}'; fi`;
      return bench({ scenes: ["wall.json"], planners: [{ command: ["sh", "-c", script] }], seeds: 30 });
    };
    const [good, bad] = [await solving(29), await solving(15)];
    conclude("a fall in success from 29 to 15 of 30 fails", (await run("compare", good, bad)).code === 1);
    conclude("and the reverse passes", (await run("compare", bad, good)).code === 0);
  },

  /** Every commit has another random stream, and from the 18th on one planner does twice the work. */
  async history({ clone, run, bench }) {
    const folders = [], commits = [];
    for (let i = 0; i < 30; i++) {
      git(clone, "commit", "--quiet", "--allow-empty", "--message", `Trial ${i + 1}`);
      commits.push(git(clone, "rev-parse", "HEAD").slice(0, 7));
      folders.push(await bench(counted(20), { stream: i, victim: "mms", work: i >= 17 ? 2 : 1 }));
    }
    const { stdout } = await run("report", "--history", ...folders.toSorted());
    console.error(stdout);
    const places = [...stdout.matchAll(/^(\S+) on door: work \S+ at (\w+)/gm)].map(([, who, at]) => `${who} ${at}`);
    conclude("the one step in work among 30 results is put at its commit", places.join() === `mms ${commits[17]}`);
  },
};

const unknown = Deno.args.find((name) => !Object.hasOwn(TRIALS, name));
if (unknown) throw new Error(`there is no trial ${unknown}; choose among ${Object.keys(TRIALS).join(", ")}`);
for (const name of Deno.args.length > 0 ? Deno.args : Object.keys(TRIALS)) await inClone(TRIALS[name]);
