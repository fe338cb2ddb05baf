import { distance } from "fastest-levenshtein";

/** No name is longer, and to compare a word takes time. */
const LONGEST_WORD = 1000;

/** The name that a misspelt or shortened word most likely stands for, or undefined if none is near. */
export function nearestName(word: string, names: readonly string[]): string | undefined {
  const typed = bare(word.slice(0, LONGEST_WORD));
  let nearest: string | undefined, least = Infinity;
  for (const name of names) {
    const known = bare(name), edits = distance(typed, known);
    // Two swapped letters cost two edits, which is too many for a short word unless it has all the right letters.
    const allowed = sortedLetters(typed) === sortedLetters(known) ? 2 : 1;
    const isMisspelt = edits <= Math.max(allowed, known.length / 3);
    const isPart = Math.min(typed.length, known.length) >= 3 && (known.includes(typed) || typed.startsWith(known));
    if ((isMisspelt || isPart) && edits < least) [nearest, least] = [name, edits];
  }
  return nearest;
}

/** The one name that a word is but for its letter case and the spaces round it, or else the word. */
export function spelledAs(word: string, names: readonly string[]): string {
  if (names.includes(word)) return word;
  const [name, another] = names.filter((name) => name.toLowerCase() === word.trim().toLowerCase());
  return name === undefined || another !== undefined ? word : name;
}

/** The cure for an unknown name: `did you mean "x"?`, or else all the names that there are. */
export function suggestion(word: string, names: readonly string[]): string {
  const nearest = nearestName(word, names);
  if (nearest !== undefined) return `did you mean "${nearest}"?`;
  return names.length === 0 ? "remove it" : `choose from ${names.join(", ")}`;
}

function bare(name: string): string {
  return name.toLowerCase().replace(/[-_ ]/g, "");
}

function sortedLetters(word: string): string {
  return [...word].sort().join("");
}
