import { total } from "../support/lists.ts";
import { printable } from "../support/printable.ts";
import { type Markup, markup } from "./markup.ts";
import { FONT_SIZE, pixels } from "./picture.ts";

/** From one baseline to the next, in pixels. */
export const LINE_HEIGHT = 14;

/** The widths of characters in our fonts, in ems, on the generous side. */
const WIDTHS: readonly (readonly [RegExp, number])[] = [
  [/^[ .,:;'|!ijlftI/\\[\]]$/, 0.29],
  [/^[()\-r"{}`*]$/, 0.37],
  [/^[mwMW%@]$/, 0.95],
  [/^[A-Z&]$/, 0.74],
  [/^[ -~×–]$/, 0.57],
  [/^[ЖШЩЮЫМФжшщюыфÆŒæœ]/, 1],
  [/^[\p{Script=Latin}\p{Script=Greek}\p{Script=Cyrillic}\p{Script=Hebrew}\p{Script=Arabic}]/u, 0.75],
  [/^\p{Extended_Pictographic}/u, 1.3],
];

const GRAPHEMES = new Intl.Segmenter("en");
const knownWidths = new Map<string, number>();

/** About how wide a text is in a picture, in pixels. No browser is at hand to ask. */
export function widthOf(text: string): number {
  return FONT_SIZE * total(charactersOf(printable(text)), (character) => {
    if (!knownWidths.has(character)) {
      knownWidths.set(character, WIDTHS.find(([kind]) => kind.test(character))?.[1] ?? 1);
    }
    return knownWidths.get(character)!;
  });
}

/** A text in lines of at most a width. It breaks after a space or a separator, and within a word only if it must. */
export function wrapped(text: string, width: number): string[] {
  const words = text.split(/(?<=[ _/-])/).flatMap((word) => widthOf(word) > width ? charactersOf(word) : [word]);
  const lines = [""];
  let used = 0;
  for (const word of words) {
    if (used > 0 && used + widthOf(word.trimEnd()) > width) {
      lines.push("");
      used = 0;
    }
    lines[lines.length - 1] += word;
    used += widthOf(word);
  }
  return lines;
}

/** Lines of text, from the middle of the first one down. */
export function textAt(
  lines: string | readonly string[],
  [x, y]: readonly [number, number],
  anchor: "start" | "middle" | "end" = "start",
): Markup {
  const spans = typeof lines === "string" || lines.length === 1
    ? lines
    : lines.map((line, i) => markup`<tspan x="${pixels(x)}" dy="${i === 0 ? 0 : LINE_HEIGHT}">${line}</tspan>`);
  return markup`<text x="${pixels(x)}" y="${pixels(y + FONT_SIZE / 3)}"${
    anchor !== "start" && markup` text-anchor="${anchor}"`
  }>${spans}</text>`;
}

function charactersOf(text: string): string[] {
  return /^[ -~]*$/.test(text) ? [...text] : Array.from(GRAPHEMES.segment(text), ({ segment }) => segment);
}
