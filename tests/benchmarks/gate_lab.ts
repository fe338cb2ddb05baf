// A clone of the last commit, in whose built-in planners the trials of the gate plant their changes.
import { inFolder, ROOT } from "../support/cli.ts";
import { git } from "../support/git.ts";

const REGISTRY = "src/planners/registry.ts";

/**
 * A registry whose planners are changed. `stream` gives all of them other random numbers. The one named `victim`
 * counts its work `work` times, and takes `time` times as long.
 */
function plantedRegistry({ stream, victim, work = 1, time = 1 }) {
  return `import { seededRandom } from "../support/random.ts";
    import { plannerNamed as original } from "./original_registry.ts";
    export * from "./original_registry.ts";

    function waitUntil(end) {
      while (performance.now() < end);
    }

    function slowly(task) {
      const began = performance.now(), result = task();
      waitUntil(began + ${time} * (performance.now() - began));
      return result;
    }

    export function plannerNamed(name) {
      const planner = original(name), isVictim = name === ${JSON.stringify(victim)}, stream = ${stream};
      if (!planner || (!isVictim && stream === undefined)) return planner;
      return { ...planner, prepare(input) {
        const random = stream === undefined ? input.random : seededRandom(input.random.below(2 ** 32) * 2 ** 16 + stream);
        if (!isVictim) return planner.prepare({ ...input, random });
        const budget = ${work} === 1
          ? input.budget
          : { spend: (work) => input.budget.spend(${work} * work), isSpent: () => input.budget.isSpent() };
        const solver = slowly(() => planner.prepare({ ...input, random, budget }));
        return { answer: (query) => slowly(() => solver.answer(query)) };
      } };
    }`;
}

/** Calls `use` with ways to plant a change in the clone's working tree, and to run the clone's own commands there. */
export function inClone(use) {
  return inFolder({}, async (folder) => {
    const clone = `${folder}/clone`;
    git(folder, "clone", "--quiet", ROOT, clone);
    const original = Deno.readTextFileSync(`${clone}/${REGISTRY}`);
    Deno.writeTextFileSync(`${clone}/src/planners/original_registry.ts`, original);
    const plant = (change) =>
      Deno.writeTextFileSync(`${clone}/${REGISTRY}`, change ? plantedRegistry(change) : original);

    /** Gives the exit code, which must be a verdict, what was printed, and the seconds that it took. */
    const run = async (...args) => {
      const began = performance.now(), launch = ["run", "-q", "-RWES", "--allow-run", "src/cli/main.ts"];
      const output = await new Deno.Command(Deno.execPath(), { args: [...launch, ...args], cwd: clone }).output();
      const [stdout, stderr] = [output.stdout, output.stderr].map((bytes) => new TextDecoder().decode(bytes));
      if (output.code > 1) throw new Error(`${args.join(" ")} exited with ${output.code}:\n${stderr}`);
      return { code: output.code, stdout, seconds: (performance.now() - began) / 1000 };
    };
    const specFile = (spec) => {
      Deno.writeTextFileSync(`${clone}/experiments/trial.json`, JSON.stringify(spec));
      return "experiments/trial.json";
    };
    let benches = 0;

    /** Benches a spec with a change, and gives the results folder. */
    const bench = async (spec, change) => {
      const out = `${folder}/bench-${++benches}`;
      plant(change);
      await run("bench", specFile(spec), "--out", out, "--allow-commands");
      return out;
    };
    const against = (spec, change) => {
      plant(change);
      return run("bench", ...spec ? [specFile(spec)] : [], "--against", "HEAD");
    };
    return await use({ clone, run, bench, against });
  });
}

/** Does something while another process keeps every core busy, in bursts of up to 2 s with pauses of up to 1 s. */
export async function underLoad(use) {
  const burst = `while (true) {
    for (const end = performance.now() + 2000 * Math.random(); performance.now() < end;);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000 * Math.random());
  }`;
  // It reads its input to the end, which comes when this process has gone.
  const program = `for (let i = 0; i < navigator.hardwareConcurrency; i++) {
    new Worker("data:text/javascript," + encodeURIComponent(${JSON.stringify(burst)}), { type: "module" });
  }
  await new Response(Deno.stdin.readable).text();
  Deno.exit();`;
  const load = new Deno.Command(Deno.execPath(), { args: ["eval", program], stdin: "piped" }).spawn();
  try {
    return await use();
  } finally {
    await load.stdin.close();
    await load.status;
  }
}
