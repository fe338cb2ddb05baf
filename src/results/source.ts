import { readResults } from "./read.ts";
import type { Results } from "./results.ts";

/**
 * Reads a results folder, or an OMPL benchmark log.
 * @throws InputError if it is neither, or is damaged.
 */
export function readSource(path: string): Promise<Results> {
  return readResults(path);
}
