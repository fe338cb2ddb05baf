import { z } from "zod";
import { parseDecimal } from "./decimal.ts";
import type { Origin, Place } from "./document.ts";
import { Faults, MOST_FAULTS_SHOWN } from "./faults.ts";
import type { InputError } from "./input_error.ts";
import { total } from "./lists.ts";
import { suggestion } from "./nearest_name.ts";
import { counted, quoted } from "./printable.ts";

type Issue = z.core.$ZodIssue;

/** Larger data is searched only up to its first fault, since each fault takes a kilobyte. */
const MOST_VALUES_SEARCHED = 20_000;

/** What zod's types are called in a message. */
const KINDS: Readonly<Record<string, string>> = {
  array: "a list",
  tuple: "a list",
  object: "a mapping of keys to values",
  record: "a mapping of keys to values",
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
};

/**
 * The data as the schema gives it back. Use `z.strictObject`, so that a misspelt key is refused with the nearest name.
 * A message that the schema sets itself is kept.
 * @throws InputError with a line for each of the first few faults.
 */
export function validate<Schema extends z.ZodType>(schema: Schema, data: unknown, origin: Origin): z.output<Schema> {
  const result = parsed(schema, data, origin);
  if (result.success) return result.data;

  const issues = result.error.issues.flatMap(withinUnions);
  // A misspelt key is also a missing one, and the misspelling is the cause.
  const misspelt = new Set(issues.filter(({ code }) => code === "unrecognized_keys").map(({ path }) => path.join()));
  const faults = issues.filter(({ input, path }) => input !== undefined || !misspelt.has(path.slice(0, -1).join()));
  const shown = faults.slice(0, MOST_FAULTS_SHOWN).flatMap((issue) => errorsOf(issue, origin));
  throw new Faults(shown, total(faults, (issue) => "keys" in issue ? issue.keys.length : 1) - shown.length);
}

/** A schema of numbers that also takes one in quotes, as some programs and people write them. */
export function orQuoted(schema: z.ZodType<number>): z.ZodType<number> {
  return z.preprocess((value) => typeof value === "string" ? parseDecimal(value) ?? value : value, schema);
}

/** A value of any type, in a few words for a message. */
export function described(value: unknown): string {
  if (value === null || value === undefined) return "nothing";
  if (typeof value === "string") return `the text ${quoted(value)}`;
  if (Array.isArray(value)) return `a list of ${counted(value.length, "item")}`;
  return typeof value === "object" ? "a mapping" : String(value);
}

function parsed<Schema extends z.ZodType>(
  schema: Schema,
  data: unknown,
  origin: Origin,
): z.ZodSafeParseResult<z.output<Schema>> {
  const options = { error: messageOf, reportInput: true, abortEarly: isLarge(data) };
  try {
    return schema.safeParse(data, options);
  } catch (error) {
    // Zod goes on past a number that is out of range, and passes all its faults as the arguments of one call.
    if (!(error instanceof RangeError)) throw error;
    throw origin.errorAt([], "this has too many faults to list; try it with its long lists cut short");
  }
}

function isLarge(data: unknown): boolean {
  const values = [data];
  for (const value of values) {
    const items = typeof value === "object" && value !== null ? Object.values(value) : [];
    if (values.length + items.length > MOST_VALUES_SEARCHED) return true;
    values.push(...items);
  }
  return false;
}

/** One issue holds all of a mapping's unknown keys, and its message has a line for each. */
function errorsOf(issue: Issue, origin: Origin): InputError[] {
  const place = issue.path as Place;
  if (issue.code !== "unrecognized_keys") return [origin.errorAt(place, issue.message)];
  const lines = issue.message.split("\n");
  return issue.keys.slice(0, MOST_FAULTS_SHOWN).map((key, i) =>
    origin.errorAt([...place, key], lines[i] ?? lines[0]!, "key")
  );
}

/** In place of a union's issue, those of the alternative that the user evidently meant. */
function withinUnions(issue: Issue): Issue[] {
  if (issue.code !== "invalid_union") return [issue];
  const [meant] = issue.errors.filter((issues) => !issues.some(isOfAnotherKind)).sort((a, b) => a.length - b.length);
  return meant?.flatMap((inner) => withinUnions({ ...inner, path: [...issue.path, ...inner.path] })) ?? [issue];
}

function isOfAnotherKind(issue: Issue): boolean {
  if (issue.path.length > 0) return false;
  if (issue.code === "invalid_union") return issue.errors.every((issues) => issues.some(isOfAnotherKind));
  return issue.code === "invalid_type" && !(issue.expected === "int" && typeof issue.input === "number");
}

function kindsOf(issue: Issue | z.core.$ZodRawIssue): string[] {
  if (issue.code === "invalid_union") return (issue.errors as Issue[][]).flat().flatMap(kindsOf);
  if (issue.code !== "invalid_type") return [];
  return [KINDS[issue.expected] ?? issue.expected];
}

function messageOf(issue: z.core.$ZodRawIssue): string | undefined {
  const { input } = issue;
  switch (issue.code) {
    case "unrecognized_keys": {
      const known = issue.inst instanceof z.ZodObject
        ? Object.keys(issue.inst.shape).filter((key) => key !== "$schema")
        : [];
      return issue.keys.slice(0, MOST_FAULTS_SHOWN).map((key) => `unknown key; ${suggestion(key, known)}`).join("\n");
    }
    case "invalid_type":
    case "invalid_union": {
      const kinds = [...new Set(kindsOf(issue))].join(" or ");
      if (kinds === "") return undefined;
      if (input === undefined) return `this is missing; add it, as ${kinds}`;
      if (typeof input === "number" && !Number.isFinite(input)) return `found ${input}; write a finite number`;
      const needsQuotes = kinds === KINDS.string && typeof input !== "object";
      return `found ${described(input)}; ${needsQuotes ? "put it in quotes, to make it text" : `write ${kinds}`}`;
    }
    case "invalid_value":
      return `found ${described(input)}; ${suggestion(String(input), issue.values.map(String))}`;
    case "too_small":
      return rangeMessage(input, issue.inclusive === false ? "more than" : "at least", Number(issue.minimum));
    case "too_big":
      return rangeMessage(input, issue.inclusive === false ? "less than" : "at most", Number(issue.maximum));
    default:
      return undefined;
  }
}

function rangeMessage(input: unknown, relation: string, limit: number): string {
  if (typeof input === "number") return `${input} is out of range; write a number that is ${relation} ${limit}`;
  return `found ${described(input)}; give ${relation} ${counted(limit, Array.isArray(input) ? "item" : "character")}`;
}
