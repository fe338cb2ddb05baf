// Checks the arguments of the library's functions, which a script that was never type-checked may call with anything.
import { STATUSES } from "../results/row.ts";
import { checkEach } from "../support/faults.ts";
import { InputError } from "../support/input_error.ts";
import { suggestion } from "../support/nearest_name.ts";
import { quoted } from "../support/printable.ts";
import { described } from "../support/validate.ts";

/** Gives the cure for a value that is not of its kind, and nothing for one that is. */
export type Kind = (value: unknown) => string | undefined;

function kind(form: string, holds: (value: unknown) => boolean): Kind {
  return (value) => holds(value) ? undefined : `give ${form}`;
}

function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Promise);
}

/** Looks no deeper than the keys, so that it costs nothing on a planner's clock. */
function having(form: string, ...keys: string[]): Kind {
  return kind(form, (value) => isMapping(value) && keys.every((key) => value[key] !== undefined));
}

const results = having("what runExperiment or readResults returns", "manifest", "rows", "paths");

/** The kinds of argument that there are. */
export const KINDS = {
  text: kind("text", (value) => typeof value === "string"),
  path: kind("a path, as text", (value) => typeof value === "string" && value !== ""),
  number: kind("a number", (value) => typeof value === "number"),
  boolean: kind("true or false", (value) => typeof value === "boolean"),
  function: kind("a function", (value) => typeof value === "function"),
  mapping: kind("an object", isMapping),
  signal: kind("an AbortSignal", (value) => value instanceof AbortSignal),
  sceneData: kind("a scene, as from await loadScene(FILE)", isMapping),
  scene: having("a scene, as from await loadScene(FILE)", "bounds", "confine", "robot", "obstacles"),
  experiment: having("an experiment, as from await loadExperiment(FILE)", "spec", "scenes", "folder"),
  planner: kind(
    "a planner's name, or an object with name, params and prepare",
    (value) =>
      typeof value === "string" ||
      isMapping(value) && typeof value.name === "string" && isMapping(value.params) &&
        typeof value.prepare === "function",
  ),
  sources: kind(
    "a list of what runExperiment or readResults returns, as in [results]",
    (value) => Array.isArray(value) && value.length > 0 && !value.some(results),
  ),
  statuses(value): string | undefined {
    if (!Array.isArray(value)) return 'give a list of statuses, as in ["crashed"]';
    const [wrong] = value.filter((item) => !STATUSES.includes(item)).map(String);
    return wrong === undefined ? undefined : `${quoted(wrong)} is no status: ${suggestion(wrong, STATUSES)}`;
  },
} satisfies Record<string, Kind>;

/** Refuses an argument that is not of its kind. `place` names the function and the argument. */
export function checkArgument(place: string, value: unknown, kind: Kind): void {
  const cure = kind(value);
  if (cure === undefined) return;
  if (value instanceof Promise) throw new InputError(`${place}: found a promise; await it`);
  throw new InputError(`${place}: found ${describedInCode(value)}; ${cure}`);
}

/** Refuses options that a function does not have, or that are not of their kinds. One that is undefined is left out. */
export function checkOptions<Options extends object>(
  call: string,
  options: Options,
  kinds: Record<keyof Options, Kind>,
): void {
  const known = new Map<string, Kind>(Object.entries(kinds));
  checkArgument(`${call}: options`, options, KINDS.mapping);
  checkEach(Object.entries(options), ([name, value]) => {
    const kind = known.get(name);
    if (!kind) throw new InputError(`${call}: unknown option ${quoted(name)}; ${suggestion(name, [...known.keys()])}`);
    if (value !== undefined) checkArgument(`${call}: ${name}`, value, kind);
  });
}

function describedInCode(value: unknown): string {
  if (typeof value === "function") return "a function";
  if (value instanceof URL) return "a URL";
  return isMapping(value) ? "an object" : described(value);
}
