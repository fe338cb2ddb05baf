import { printParseErrorCode, visit } from "jsonc-parser";
import { counted, quoted } from "./printable.ts";
import { MOST_DEPTH, MOST_VALUES, type Parsed, type Place, SyntaxFault, tooDeep } from "./syntax.ts";

const OPTIONS = { allowTrailingComma: true, allowEmptyContent: true };

/** Causes and cures, by the parser's names for them. */
const FAULTS: Readonly<Record<string, string>> = {
  InvalidNumberFormat: "this number is incomplete; write it like 1.0 or 1e-3",
  UnexpectedEndOfNumber: "this number is incomplete; write it like 1.0 or 1e-3",
  PropertyNameExpected: "a key should stand here; write one in double quotes, or remove the comma",
  ValueExpected: "a value should stand here; write one, or remove the comma",
  ColonExpected: 'a colon is missing; write "key": value',
  CommaExpected: "a comma or a closing bracket is missing before this; add it",
  CloseBraceExpected: "a { is never closed; add the }",
  CloseBracketExpected: "a [ is never closed; add the ]",
  EndOfFileExpected: "more follows after the last closing bracket; remove it, or check the brackets",
  UnexpectedEndOfComment: "this comment is never closed; add the */",
  UnexpectedEndOfString: 'this text is never closed; add the "',
  InvalidUnicode: "this text has a \\u without four hexadecimal digits; write a backslash as \\\\",
  InvalidEscapeCharacter: "this text has a lone backslash; write it as \\\\",
  InvalidCharacter: "this text has a tab or another control character; write it as an escape, such as \\t",
};

/**
 * Parses JSON, which may have comments and trailing commas but no key twice.
 * @throws SyntaxFault
 */
export function parseJson(text: string): Parsed {
  const top: unknown[] = [];
  const open: (unknown[] | Record<string, unknown>)[] = [top];
  let key = "", values = 0;

  function add(value: unknown, offset: number): void {
    if (++values > MOST_VALUES) {
      throw new SyntaxFault(`a file may have ${counted(MOST_VALUES, "value")} at most; make it smaller`, offset);
    }
    const parent = open.at(-1)!;
    if (Array.isArray(parent)) parent.push(value);
    // Assigning to a key named __proto__ would set the prototype instead.
    else Object.defineProperty(parent, key, { value, enumerable: true, writable: true, configurable: true });
  }
  function begin(container: unknown[] | Record<string, unknown>, offset: number): void {
    if (open.length > MOST_DEPTH) throw tooDeep(offset);
    add(container, offset);
    open.push(container);
  }

  visit(text, {
    onObjectBegin: (offset) => begin({}, offset),
    onArrayBegin: (offset) => begin([], offset),
    onObjectEnd: () => open.pop(),
    onArrayEnd: () => open.pop(),
    onLiteralValue: add,
    onObjectProperty(name, offset) {
      if (Object.hasOwn(open.at(-1)!, name)) {
        throw new SyntaxFault(`the key ${quoted(name)} is given twice; remove one`, offset);
      }
      key = name;
    },
    onError(code, offset, length) {
      throw new SyntaxFault(
        FAULTS[printParseErrorCode(code)] ?? whyUnknown(text.slice(offset, offset + length)),
        offset,
      );
    },
  }, OPTIONS);
  return { data: top[0], offsetOf: (place, part) => offsetOf(text, place, part) };
}

function whyUnknown(word: string): string {
  if (/^[+-]?(nan|inf|infinity)$/i.test(word)) return `${quoted(word)} is not a finite number; write one that is`;
  return `${quoted(word)} is not JSON; ` +
    "put keys and text in straight double quotes, write numbers like 0.5, and begin comments with //";
}

/** Reads the text again, so that only a faulty file pays for positions. */
function offsetOf(text: string, place: Place, part: "key" | "value"): number {
  // The key or the index that the reading has come to, in each list or mapping that is open.
  const steps: (string | number)[] = [];
  let found = 0, keyOffset = 0;
  function onValue(offset: number): void {
    const last = steps.at(-1);
    if (typeof last === "number") steps[steps.length - 1] = last + 1;
    if (steps.length > place.length || !steps.every((step, depth) => step === place[depth])) return;
    found = part === "key" && typeof last === "string" ? keyOffset : offset;
  }
  const opening = (first: string | number) => (offset: number): void => {
    onValue(offset);
    steps.push(first);
  };
  visit(text, {
    onObjectBegin: opening(""),
    onArrayBegin: opening(-1),
    onObjectEnd: () => steps.pop(),
    onArrayEnd: () => steps.pop(),
    onLiteralValue: (_, offset) => onValue(offset),
    onObjectProperty(name, offset) {
      steps[steps.length - 1] = name;
      keyOffset = offset;
    },
  }, OPTIONS);
  return found;
}
