import { parseDecimal } from "../support/decimal.ts";
import { InputError } from "../support/input_error.ts";
import { suggestion } from "../support/nearest_name.ts";
import { quoted } from "../support/printable.ts";
import type { Params, ParamSchema, ParamValue, Planner } from "./planner.ts";

/** All that checking needs of a planner. */
export type Signature = Pick<Planner, "name" | "params">;

/** Makes the error for a fault in one parameter, so that a caller can point at its place in a file. */
export type Refusal = (message: string, part: "key" | "value") => Error;

/**
 * The parameters that a planner is given: those that the user set, checked, and the defaults of the others. A number or
 * a boolean may be given as text, as it is on a command line.
 * @throws InputError for an unknown name, a wrong type or a value out of range.
 */
export function resolveParams(planner: Signature, given: Readonly<Record<string, unknown>> = {}): Params {
  const params = defaultsOf(planner);
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined) continue;
    params[name] = checkedParam(planner, name, value, (fault) => new InputError(`parameter ${quoted(name)}: ${fault}`));
  }
  return params;
}

/** The parameters that have a default, with it. */
export function defaultsOf(planner: Signature): Record<string, ParamValue> {
  return Object.fromEntries(
    Object.entries(planner.params).flatMap(([name, schema]) =>
      schema.default === undefined ? [] : [[name, schema.default]]
    ),
  );
}

/** One parameter's value in its own type. Throws what `refuse` makes if the planner can't take it. */
export function checkedParam(planner: Signature, name: string, given: unknown, refuse: Refusal): ParamValue {
  if (!Object.hasOwn(planner.params, name)) {
    throw refuse(`${planner.name} has no such parameter; ${suggestion(name, Object.keys(planner.params))}`, "key");
  }
  const schema = planner.params[name]!, value = valueIn(schema, given);
  if (value !== undefined) return value;
  const shown = typeof given === "string" ? quoted(given) : typeof given === "number" ? given : JSON.stringify(given);
  const cure = schema.type === "choice" ? suggestion(String(given), schema.choices) : `write ${allowedValues(schema)}`;
  throw refuse(`it can't be ${shown}; ${cure}`, "value");
}

/** What a parameter may be, in words: "a whole number from 1 to 100". */
export function allowedValues(schema: ParamSchema): string {
  if (schema.type === "choice") return `one of ${schema.choices.join(", ")}`;
  if (schema.type === "boolean") return "true or false";
  const { min, max } = schema, kind = schema.type === "integer" ? "a whole number" : "a number";
  if (min === undefined) return max === undefined ? kind : `${kind} that is at most ${max}`;
  return max === undefined ? `${kind} that is at least ${min}` : `${kind} from ${min} to ${max}`;
}

function valueIn(schema: ParamSchema, given: unknown): ParamValue | undefined {
  if (typeof given === "object") return undefined;
  if (schema.type === "choice") return schema.choices.find((choice) => choice === String(given));
  if (schema.type === "boolean") return [true, false].find((value) => String(value) === String(given).toLowerCase());
  const value = parseDecimal(String(given)) ?? NaN;
  const isInRange = value >= (schema.min ?? -Infinity) && value <= (schema.max ?? Infinity);
  return isInRange && (schema.type === "number" || Number.isSafeInteger(value)) ? value : undefined;
}
