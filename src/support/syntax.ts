// What the readers of JSON and of YAML have in common.

/** The keys and indexes that lead from the top of a document to a value. */
export type Place = readonly (string | number)[];

/** How deep lists and mappings may lie inside each other. */
export const MOST_DEPTH = 64;

/** Numbers, texts, lists and mappings in one document, with every alias written out. */
export const MOST_VALUES = 2_500_000;

/** A text, parsed. */
export interface Parsed {
  readonly data: unknown;
  /** Where the value at a place, or its key, begins in the text. For a missing value, where its nearest parent does. */
  offsetOf(place: Place, part: "key" | "value"): number;
}

/** Why a text can't be parsed, and where in it. */
export class SyntaxFault extends Error {
  constructor(message: string, readonly offset: number) {
    super(message);
  }
}

/** The fault of lists and mappings that lie deeper than `MOST_DEPTH`. */
export function tooDeep(offset: number): SyntaxFault {
  return new SyntaxFault(`lists and mappings are nested more than ${MOST_DEPTH} deep; check the brackets`, offset);
}
