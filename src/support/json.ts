import { findNodeAtLocation, parseTree, printParseErrorCode, visit } from "jsonc-parser";
import { quoted } from "./printable.ts";
import { MOST_DEPTH, type Parsed, type Place, SyntaxFault, tooDeep } from "./syntax.ts";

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
  let key = "";

  function add(value: unknown): void {
    const parent = open.at(-1)!;
    if (Array.isArray(parent)) parent.push(value);
    // Assigning to a key named __proto__ would set the prototype instead.
    else Object.defineProperty(parent, key, { value, enumerable: true, writable: true, configurable: true });
  }
  function begin(container: unknown[] | Record<string, unknown>, offset: number): void {
    if (open.length > MOST_DEPTH) throw tooDeep(offset);
    add(container);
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

/** Parses the text again, so that only a faulty file pays for a tree with positions. */
function offsetOf(text: string, place: Place, part: "key" | "value"): number {
  let node = parseTree(text, [], OPTIONS);
  for (const step of place) {
    const child = node && findNodeAtLocation(node, [step]);
    if (child === undefined) break;
    node = child;
  }
  return (part === "key" && node?.parent?.type === "property" ? node.parent : node)?.offset ?? 0;
}
