// The one module that names the XML library, so that a swap touches one file.
import { SaxesParser } from "saxes";
import { errorIn } from "./document.ts";
import { InputError } from "./input_error.ts";
import { counted, quoted } from "./printable.ts";

/** Drawings nest their groups deeper than people nest lists. */
export const MOST_XML_DEPTH = 256;
const MOST_ELEMENTS = 500_000, MOST_ATTRIBUTES = 2_000_000;
const MOST_ENTITIES = 1000;
/** All uses of entities together. */
const MOST_ENTITY_CHARACTERS = 4_000_000;

/** An element of an XML file. */
export interface XmlElement {
  /** As it is written, but with no prefix if it has the root's. */
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: XmlElement[];
  /** What stands in it outside its children. */
  text: string;
  /** Where it begins in the file's text. */
  readonly offset: number;
}

/** An XML file, parsed. */
export interface XmlDocument {
  readonly root: XmlElement;
  /** The first element with each id. */
  readonly byId: ReadonlyMap<string, XmlElement>;
  /** The error `file:line:column: message`. */
  errorAt(element: XmlElement, message: string): InputError;
}

/**
 * Parses XML. It reads no other file, and knows only the entities that the text declares as plain text.
 * @throws InputError that names the place, the cause and the cure.
 */
export function parseXml(content: string, file: string): XmlDocument {
  if (content.trim() === "") throw new InputError(`${file}: the file is empty; check that it was saved`);
  // XML allows no blank line above its declaration, but pasting leaves one.
  const start = content.search(/\S/), parser = new SaxesParser();
  const top: XmlElement = { name: "", attributes: {}, children: [], text: "", offset: 0 };
  const open = [top], byId = new Map<string, XmlElement>();
  let elements = 0, attributes = 0, offset = 0, prefix: string | undefined;
  const refuse = (message: string, at = start + parser.position): never => {
    throw errorIn(file, content, Math.min(at, content.length), message);
  };
  const refuseMore = (most: number, noun: string): never =>
    refuse(`an XML file may have ${counted(most, noun)} at most; remove what the scene does not need`, offset);

  parser.on("doctype", (doctype) => declareEntities(doctype, parser.ENTITIES, refuse));
  parser.on("opentagstart", () => {
    offset = content.lastIndexOf("<", start + parser.position - 1);
    if (open.length > MOST_XML_DEPTH) {
      refuse(`elements are nested more than ${MOST_XML_DEPTH} deep; ungroup them`, offset);
    }
    if (++elements > MOST_ELEMENTS) refuseMore(MOST_ELEMENTS, "element");
  });
  parser.on("attribute", () => ++attributes > MOST_ATTRIBUTES && refuseMore(MOST_ATTRIBUTES, "attribute"));
  parser.on("opentag", (tag) => {
    prefix ??= tag.name.slice(0, tag.name.indexOf(":") + 1);
    const name = tag.name.startsWith(prefix) ? tag.name.slice(prefix.length) : tag.name;
    const element = { name, attributes: tag.attributes, children: [], text: "", offset }, { id } = tag.attributes;
    if (id !== undefined && !byId.has(id)) byId.set(id, element);
    open.at(-1)!.children.push(element);
    open.push(element);
  });
  parser.on("closetag", () => open.pop());
  for (const event of ["text", "cdata"] as const) parser.on(event, (text) => open.at(-1)!.text += text);
  parser.on("error", ({ message }) => {
    const cause = message.replace(/^\d+:\d+: |\.$/g, "").slice(0, 100);
    refuse(`this is not well-formed XML (${cause}); mend it here, or save the file again`);
  });
  parser.write(content.slice(start)).close();
  return { root: top.children[0]!, byId, errorAt: ({ offset }, message) => errorIn(file, content, offset, message) };
}

/** An element's children of one name. */
export function childrenNamed(element: XmlElement | undefined, name: string): XmlElement[] {
  return element?.children.filter((child) => child.name === name) ?? [];
}

/** The first element that a line of names leads down to. */
export function childAt(element: XmlElement | undefined, ...names: string[]): XmlElement | undefined {
  return names.reduce((parent, name) => parent?.children.find((child) => child.name === name), element);
}

/** Illustrator declares entities for its namespaces. One that holds others could fill the memory. */
function declareEntities(doctype: string, entities: Record<string, string>, refuse: (message: string) => never): void {
  const declarations = doctype.split("<!ENTITY", MOST_ENTITIES + 2).slice(1), cure = "write their text out";
  if (declarations.length > MOST_ENTITIES) {
    refuse(`more than ${counted(MOST_ENTITIES, "entity", "entities")} are declared above; ${cure}`);
  }
  let characters = 0;
  for (const declaration of declarations) {
    const [, name, literal] = /^\s+([\w.:-]+)\s+("[^"&%<]*"|'[^'&%<]*')\s*>/.exec(declaration) ?? [];
    if (name === undefined || literal === undefined) {
      const cause = `the entity ${quoted(declaration.trim().split(/\s/, 1)[0]!)} is not plain text`;
      refuse(`${cause}, and entities that hold others, markup or files are not read; ${cure}`);
    }
    const get = (): string => {
      characters += literal.length;
      if (characters <= MOST_ENTITY_CHARACTERS) return literal.slice(1, -1);
      refuse(`entities stand for more than ${counted(MOST_ENTITY_CHARACTERS, "character")}; ${cure}`);
    };
    if (!(name in entities)) Object.defineProperty(entities, name, { get });
  }
}
