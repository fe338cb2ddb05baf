import { readResults } from "./read.ts";
import type { Results } from "./results.ts";

/**
 * Reads what `report` and `compare` take as a source of results.
 * @throws InputError if it is none, or is damaged.
 */
export function readSource(source: string): Promise<Results> {
  return readResults(source);
}
