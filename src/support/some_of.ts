import { distinct } from "./lists.ts";

const MOST_NAMES = 3;

/** The first few of some names for a message, each once, and a count of the rest. */
export function someOf(all: readonly string[]): string {
  const names = distinct(all), rest = names.length - MOST_NAMES;
  return `${names.slice(0, MOST_NAMES).join(", ")}${rest > 0 ? ` and ${rest} more` : ""}`;
}
