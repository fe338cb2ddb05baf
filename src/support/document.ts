import { isDeepStrictEqual } from "node:util";
import { InputError } from "./input_error.ts";
import { parseJson } from "./json.ts";
import { printable, quoted } from "./printable.ts";
import { type Parsed, type Place, SyntaxFault } from "./syntax.ts";
import { positionIn, readText } from "./text_file.ts";
import { parseYaml } from "./yaml.ts";

export type { Place };

/** Tabs come of typing by hand, and such a text is parsed several times. */
const LONGEST_WITH_TABS = 100_000;

/** Where data came from, so that an error can point at the spot. */
export interface Origin {
  /** The file's name, or another description for data that came from no file. */
  readonly name: string;
  /**
   * The error `file:line:column: place: message`. A message is a cause and a cure, parted by a semicolon.
   * It points at the value, or with `part` at its key.
   */
  errorAt(place: Place, message: string, part?: "key" | "value"): InputError;
}

/** The content of a JSON or YAML file, not yet validated. */
export interface Document extends Origin {
  readonly data: unknown;
}

/**
 * Reads a JSON or YAML file that a person wrote.
 * @throws InputError if it can't be read or parsed, or is empty.
 */
export async function readDocument(file: string): Promise<Document> {
  return parseDocument(await readText(file), file);
}

/** Parses a text as JSON or YAML: as the ending of `name` says, or else as JSON if it begins like JSON. */
export function parseDocument(text: string, name: string): Document {
  const isJson = /\.jsonc?$/i.test(name) || (!/\.ya?ml$/i.test(name) && /^\s*[[{/]/.test(text));
  const spot = (offset: number): string => `${name}:${positionIn(text, offset)}`;
  let parsed: Parsed;
  try {
    parsed = isJson ? parseJson(text) : parseYaml(text);
  } catch (error) {
    if (!(error instanceof SyntaxFault)) throw error;
    const untabbed = isJson ? undefined : withoutTabs(text);
    if (untabbed !== undefined) return parseDocument(untabbed, name);
    const { offset, message } = traceOfPasting(text, error) ?? error;
    throw errorAt(spot(offset), [], message);
  }
  if (parsed.data === undefined) throw errorAt(name, [], "the file is empty; check that it was saved");
  return {
    name,
    data: parsed.data,
    errorAt: (place, message, part = "value") => errorAt(spot(parsed.offsetOf(place, part)), place, message),
  };
}

/** YAML that is indented with tabs, as spaces, if it says the same at every usual width of a tab that it can be read at. */
function withoutTabs(text: string): string | undefined {
  if (text.length > LONGEST_WITH_TABS || !/^ *\t/m.test(text)) return undefined;
  const readings = [2, 4, 8].flatMap((width) => {
    const expanded = (indent: string): string =>
      indent.split("\t").reduce((left, right) => left + " ".repeat(width - left.length % width) + right);
    const spaced = text.replace(/^[ \t]+/gm, expanded);
    try {
      return [{ spaced, data: parseYaml(spaced).data }];
    } catch (error) {
      if (error instanceof SyntaxFault) return [];
      throw error;
    }
  });
  return readings.every(({ data }) => isDeepStrictEqual(data, readings[0]!.data)) ? readings[0]?.spaced : undefined;
}

/** What text that was pasted from a page brings with it, which a parser reports as something else. */
function traceOfPasting(text: string, { offset }: SyntaxFault): SyntaxFault | undefined {
  if (text.trimStart().startsWith("```")) {
    return new SyntaxFault("this is a Markdown fence; remove the lines that begin with ```", text.indexOf("```"));
  }
  const lineStart = text.slice(0, offset).lastIndexOf("\n") + 1;
  const column = text.slice(lineStart).split("\n", 1)[0]!.search(/^ *\u00a0|(?<=[:,-] ?)\u00a0/);
  if (column >= 0) return new SyntaxFault("this is a no-break space; write an ordinary one", lineStart + column);
}

/** The origin of data that has no lines and columns, such as an object that a program made. */
export function namedOrigin(name: string): Origin {
  return { name, errorAt: (place, message) => errorAt(name, place, message) };
}

/** A place as a program would write it: `obstacles[2].outer`. */
export function placeName(place: Place): string {
  return place.map((step, depth) => {
    if (typeof step === "number") return `[${step}]`;
    if (!/^[\w-]{1,60}$/.test(step)) return `[${quoted(step)}]`;
    return depth === 0 ? step : `.${step}`;
  }).join("");
}

/** The error `file:line:column: message`, for an offset into a file's text. */
export function errorIn(file: string, text: string, offset: number, message: string): InputError {
  return errorAt(`${file}:${positionIn(text, offset)}`, [], message);
}

function errorAt(spot: string, place: Place, message: string): InputError {
  return new InputError(printable([spot, placeName(place), message].filter(Boolean).join(": ")));
}
