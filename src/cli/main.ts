import config from "../../deno.json" with { type: "json" };
import { InputError } from "../support/input_error.ts";
import { suggestion } from "../support/nearest_name.ts";
import { printable, quoted } from "../support/printable.ts";
import { fileFaultOf } from "../support/text_file.ts";
import { type Command, EXIT, helpTable } from "./command.ts";
import { followLauncher, LAUNCHER_PREFIX } from "./launcher.ts";

interface Entry {
  readonly summary: string;
  /** Only the command that runs is loaded, so that `plan` does not wait for the charts' library. */
  load(): Promise<{ command: Command }>;
}

const COMMANDS: Readonly<Record<string, Entry>> = {
  bench: { summary: "Run experiments, and write results and a report.", load: () => import("./bench.ts") },
  plan: { summary: "Answer one query of a scene.", load: () => import("./plan.ts") },
  check: { summary: "Validate a scene, and a path from any planner.", load: () => import("./check.ts") },
  replay: { summary: "Repeat one run, and say whether it gave the same result.", load: () => import("./replay.ts") },
  report: { summary: "Make a report from results alone.", load: () => import("./report.ts") },
  compare: { summary: "Say whether new results are worse than old ones.", load: () => import("./compare.ts") },
  merge: { summary: "Join the results of shards.", load: () => import("./merge.ts") },
  convert: { summary: "Convert a scene or results from one format to another.", load: () => import("./convert.ts") },
  init: { summary: "Write a small spec and scene into this folder.", load: () => import("./init.ts") },
};

/**
 * `deno task` moves to the checkout's root, so the tasks pass on where the user stood. The variable INIT_CWD is not
 * read here, since an installed command may have inherited a stale one.
 */
const TASK_PREFIX = "--task-from=";

async function main(args: readonly string[]): Promise<number> {
  const isTask = args[0]?.startsWith(TASK_PREFIX), isInstalled = args[0]?.startsWith(LAUNCHER_PREFIX);
  if (isInstalled) followLauncher(Number(args[0]!.slice(LAUNCHER_PREFIX.length)));
  if (isTask) Deno.chdir(args[0]!.slice(TASK_PREFIX.length));
  const program = isTask ? "deno task" : "mms-bench";
  const [name, ...rest] = args.slice(isTask || isInstalled ? 1 : 0);

  if (name === undefined) {
    console.error(overview(program));
    return EXIT.badInput;
  }
  if (name === "--version") {
    console.log(`mms-bench ${config.version}, Deno ${Deno.version.deno}`);
    return EXIT.done;
  }
  if (["help", "--help", "-h"].includes(name)) {
    if (rest[0] !== undefined) return await runCommand(program, rest[0], ["--help"]);
    console.log(overview(program));
    return EXIT.done;
  }
  return await runCommand(program, name, rest);
}

async function runCommand(program: string, name: string, args: readonly string[]): Promise<number> {
  if (!Object.hasOwn(COMMANDS, name)) {
    throw new InputError(`unknown command ${quoted(name)}; ${suggestion(name, Object.keys(COMMANDS))}`);
  }
  let command: Command;
  try {
    ({ command } = await COMMANDS[name]!.load());
  } catch (error) {
    // A planner of ours that does not compile is a commit for `git bisect run` to skip.
    if (!args.some((word) => /^--against(=|$)/.test(word))) throw error;
    console.error(`error: the working tree could not be run: ${(error as Error).message}`);
    return EXIT.unrunnable;
  }
  return await command(args, `${program} ${name}`);
}

function overview(program: string): string {
  return [
    `Usage: ${program} COMMAND [ARGUMENT…]`,
    "Reproducible experiments with motion planners that move a polygon among polygons.",
    `Commands:\n${helpTable(Object.entries(COMMANDS).map(([name, { summary }]) => [name, summary]))}`,
    `Each command explains itself, as in:\n  ${program} plan --help`,
  ].join("\n\n");
}

/** Tells the user of an error. Even a fault of our own exits with 2, since 1 would be read as a verdict. */
function exitCodeOf(error: unknown): number {
  if (error instanceof InputError || fileFaultOf(error) !== undefined) {
    console.error(`error: ${(error as Error).message.split("\n").map(printable).join("\n")}`);
  } else {
    console.error("error: this is a bug in mms-bench; please report it with these lines\n", error);
  }
  return EXIT.badInput;
}

if (import.meta.main) Deno.exit(await main(Deno.args).catch(exitCodeOf));
