import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../../support/input_error.ts";
import type { Source } from "./protocol.ts";
import type { Orders } from "./watch.ts";

/** The deno.json that resolves our imports. */
export const OWN_CONFIG: string = fileURLToPath(new URL("../../../deno.json", import.meta.url));
const WORKER = fileURLToPath(new URL("./worker.ts", import.meta.url));

/** What the harness asks of Deno. The tasks in deno.json and the installed command ask the same. */
export const PERMISSIONS: readonly string[] = ["-RWES", "--allow-run"];

/** The C library is how a worker watches its processes. A user's module has these too: all but the network. */
const WORKER_PERMISSIONS = [...PERMISSIONS, "--allow-ffi", "--no-prompt"];

/**
 * Fixed at 16 MB. Left to itself V8 resizes it by what earlier runs did, and lets garbage fill so much more that the
 * memory column would show little else.
 */
const YOUNG_GENERATION = "--min-semi-space-size=16,--max-semi-space-size=16";

/**
 * A process waits while other labels run, and none of a planner's objects is alive between runs. V8 would take the
 * chance to drop their hidden classes, and with them the compiled code that the warm-up made.
 */
const STAY_WARM = "--no-memory-reducer,--no-flush-bytecode,--retain-maps-for-n-gc=1000000";

/** Starts a worker for a planner, in a process group of its own: Ctrl-C reaches the harness alone, and is no crash. */
export function launchWorker(source: Source, memoryLimit: number): Deno.ChildProcess {
  if (source.folder !== undefined && !existsSync(source.folder)) {
    throw new InputError(`${source.folder}: the folder of the planner has gone; put it back`);
  }
  const scope = source.command ? "descendants" : source.module ? "both" : "self";
  const orders: Orders = { harness: Deno.pid, scope, memoryLimit };
  // The watchdog holds the memory limit, so V8's own must not come first.
  const heapMb = Math.ceil(2 * memoryLimit) + 1024;
  return new Deno.Command(Deno.execPath(), {
    args: [
      "run",
      ...WORKER_PERMISSIONS,
      "--quiet",
      ...configFlags(source),
      `--v8-flags=--max-old-space-size=${heapMb},${YOUNG_GENERATION},${STAY_WARM}`,
      WORKER,
      JSON.stringify(orders),
    ],
    cwd: source.folder,
    env: { NO_COLOR: "1", DENO_NO_UPDATE_CHECK: "1" },
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
    detached: true,
  }).spawn();
}

/** A module's imports are resolved by the nearest deno.json above it, or else by ours, whose lock it must not change. */
export function configFlags({ folder, module }: Source): string[] {
  if (module === undefined) return ["--config", OWN_CONFIG];
  for (let above = resolve(folder!, module); above !== dirname(above); above = dirname(above)) {
    const config = ["deno.json", "deno.jsonc"].map((name) => join(dirname(above), name)).find((file) =>
      existsSync(file)
    );
    if (config) return ["--config", config];
  }
  return ["--config", OWN_CONFIG, "--no-lock"];
}
