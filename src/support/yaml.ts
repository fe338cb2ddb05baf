// The one module that names the YAML library, so that a swap touches one file.
import {
  type Alias,
  Composer,
  type CST,
  Document,
  isAlias,
  isCollection,
  isMap,
  isNode,
  isPair,
  isScalar,
  isSeq,
  Lexer,
  Parser,
  visit,
} from "yaml";
import { counted, quoted } from "./printable.ts";
import { MOST_DEPTH, MOST_VALUES, type Parsed, type Place, SyntaxFault, tooDeep } from "./syntax.ts";

/** The parser takes about 200 bytes of memory for a character. */
const MOST_CHARACTERS = 4_000_000;
const MOST_ALIASES = 10_000;

/** Cures, by the parser's names for the faults. */
const CURES: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: "indent with spaces",
  BAD_DQ_ESCAPE: "write a backslash as \\\\, or use single quotes",
  BAD_SCALAR_START: "put the text in quotes",
  TAG_RESOLVE_FAILED: "remove the tag, or put the text in quotes",
};

/**
 * Parses one YAML 1.2 document, which may have aliases and merge keys but no key twice.
 * @throws SyntaxFault
 */
export function parseYaml(text: string): Parsed {
  if (text.length > MOST_CHARACTERS) {
    throw new SyntaxFault(`a YAML file may have ${counted(MOST_CHARACTERS, "character")} at most; use JSON`, 0);
  }
  // The library's own check of keys takes quadratic time, and its limit on aliases ignores how much they stand for.
  const composer = new Composer({ merge: true, uniqueKeys: false, logLevel: "error" });
  const [document = new Document(), second] = composer.compose(tokensOf(text), true, text.length);
  const [fault] = [...document.errors, ...document.warnings];
  if (second && !fault) throw new SyntaxFault("a second document begins here; keep one in a file", second.range[0]);
  if (fault) {
    const cure = CURES[fault.code] ?? "check the indentation, brackets and quotes";
    throw new SyntaxFault(`this is not YAML (${fault.message}); ${cure}`, fault.pos[0]);
  }
  new TreeCheck().sizeOf(document.contents, 0);
  try {
    const data: unknown = document.toJS({ maxAliasCount: -1 }) ?? undefined;
    return { data, offsetOf: (place, part) => offsetOf(document.contents, place, part) };
  } catch (error) {
    throw new SyntaxFault(`this is not YAML (${(error as Error).message}); check what follows each <<`, 0);
  }
}

/** Data as YAML text, with each list of plain values in brackets. */
export function formatYaml(data: unknown): string {
  const document = new Document(data);
  visit(document, { Seq: (_, list) => void (list.flow = list.items.every(isScalar)) });
  return document.toString({ flowCollectionPadding: false });
}

/** The library would take in all of a text before it found it too deep. */
function* tokensOf(text: string): Generator<CST.Token> {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
    // The stack also holds the document, and the value that is being read.
    if (parser.stack.length > MOST_DEPTH + 2) throw tooDeep(parser.stack[MOST_DEPTH + 1]!.offset);
  }
  yield* parser.end();
}

/** One walk over a document that refuses doubled keys, deep nesting, and aliases that would fill the memory. */
class TreeCheck {
  /** The size of each anchor's value, which is endless while the walk is still inside it. */
  readonly #anchors = new Map<string, number>();
  #aliases = 0;

  /** The number of values in a node, with its aliases written out. */
  sizeOf(node: unknown, depth: number): number {
    if (isPair(node)) return this.sizeOf(node.key, depth) + this.sizeOf(node.value, depth);
    if (isAlias(node)) return this.#sizeOfAlias(node);
    if (!isNode(node)) return 1;
    if (isCollection(node) && depth >= MOST_DEPTH) throw tooDeep(startOf(node));
    if (isMap(node)) checkKeys(node.items.map(({ key }) => key));
    if (node.anchor) this.#anchors.set(node.anchor, Infinity);
    let size = 1;
    for (const item of isCollection(node) ? node.items : []) size += this.sizeOf(item, depth + 1);
    if (size > MOST_VALUES) {
      const cause = `with its aliases written out this has more than ${counted(MOST_VALUES, "value")}`;
      throw new SyntaxFault(`${cause}; use fewer aliases`, startOf(node));
    }
    if (node.anchor) this.#anchors.set(node.anchor, size);
    return size;
  }

  #sizeOfAlias(alias: Alias): number {
    const size = this.#anchors.get(alias.source), name = quoted(`*${alias.source}`);
    const fault = (message: string): SyntaxFault => new SyntaxFault(message, startOf(alias));
    if (size === undefined) {
      throw fault(`${name} is an alias with no anchor before it; if it is text, put it in quotes`);
    }
    if (size === Infinity) throw fault(`the alias ${name} lies inside its own anchor; write the value out`);
    if (++this.#aliases > MOST_ALIASES) {
      throw fault(`there are more than ${counted(MOST_ALIASES, "alias", "aliases")}; write the values out`);
    }
    return size;
  }
}

function checkKeys(keys: readonly unknown[]): void {
  const seen = new Set<string>();
  for (const key of keys) {
    if (!isScalar(key)) {
      throw new SyntaxFault("a key must be a plain name; check the colons and brackets", startOf(key));
    }
    const name = String(key.value);
    if (seen.has(name)) {
      throw new SyntaxFault(`the key ${quoted(key.source ?? name)} is given twice; remove one`, startOf(key));
    }
    seen.add(name);
  }
}

function offsetOf(top: unknown, place: Place, part: "key" | "value"): number {
  let node = top, key: unknown;
  for (const step of place) {
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step) : undefined;
    const child = isSeq(node) ? node.items[Number(step)] : pair?.value ?? pair?.key;
    if (child === undefined) break;
    [node, key] = [child, pair?.key];
  }
  return startOf(part === "key" ? key ?? node : node);
}

function startOf(node: unknown): number {
  return isNode(node) ? node.range?.[0] ?? 0 : 0;
}
