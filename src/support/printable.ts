const LONGEST_QUOTATION = 60;

/** Control characters, and those that reverse the direction of the text after them. */
const UNPRINTABLE = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;

/** A user's text as one line that can give a terminal no orders: control characters are spelled out as `\u001b`. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** A user's text for a message: in quotes, printable, and cut short if it is long. */
export function quoted(text: string): string {
  return printable(JSON.stringify(text.length > LONGEST_QUOTATION ? `${text.slice(0, LONGEST_QUOTATION)}…` : text));
}

/** A count and its noun, as in "1 query" and "2 queries". */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${count.toLocaleString("en-US")} ${count === 1 ? singular : plural}`;
}
