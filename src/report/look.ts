import { type Markup, markup } from "./markup.ts";
import { COLOURS } from "./palette.ts";
import { pixels } from "./picture.ts";

/** How a configuration is drawn in every chart. The dashes and the shape tell it apart without the colour. */
export interface Look {
  readonly colour: string;
  readonly dashes: string;
  /** The `d` of a marker about the origin. Empty for a line that joins several configurations. */
  readonly shape: string;
}

/** The built-in planners have the same colours in every report. */
const OWN_COLOURS = new Map<string, string>([
  ["mms", COLOURS.blue],
  ["prm", COLOURS.orange],
  ["mms-guided", COLOURS.green],
  ["rrt-connect", COLOURS.purple],
]);

const DASHES = ["none", "7 3", "2 2.5", "9 3 2 3", "4 4", "13 3"];

/** A circle first. There is one more of these than of dashes, so that a pair comes back only after 42 looks. */
export const SHAPES = [
  "M-4,0a4,4 0 1 0 8,0a4,4 0 1 0-8,0Z",
  "M-3.6,-3.6h7.2v7.2h-7.2Z",
  "M0,-5 4.8,3.6h-9.6Z",
  "M0,-5.2 4.6,0 0,5.2-4.6,0Z",
  "M0,5 4.8,-3.6h-9.6Z",
  "M-1.6,-4.8h3.2v3.2h3.2v3.2h-3.2v3.2h-3.2v-3.2h-3.2v-3.2h3.2Z",
  "M0,-5.6 1.6,-1.9 5.4,-1.6 2.5,1 3.4,4.8 0,2.8-3.4,4.8-2.5,1-5.4,-1.6-1.6,-1.9Z",
] as const;

/** What a label's looks depend on. */
export interface Label {
  readonly planner: string;
  readonly configurations: number;
  /** How many values its last swept parameter has. */
  readonly period: number;
}

/**
 * The looks of each label's configurations. Each has a colour of its own while the palette lasts. In a larger sweep a
 * label's configurations share its colour, unless it is alone: then each value of its last parameter has one.
 */
export function looksOf(labels: readonly Label[]): Look[][] {
  const palette: string[] = Object.values(COLOURS);
  const hasEnough = labels.reduce((sum, { configurations }) => sum + configurations, 0) <= palette.length;
  const claimed = labels.map(({ planner }, i) =>
    labels.findIndex((label) => label.planner === planner) === i ? OWN_COLOURS.get(planner) : undefined
  );
  // Beside a built-in planner, no other borrows an absent one's colour while there are more.
  const rank = (colour: string): number =>
    Number(claimed.includes(colour)) + Number(claimed.some(Boolean) && [...OWN_COLOURS.values()].includes(colour));
  const queue = palette.toSorted((a, b) => rank(a) - rank(b));
  let colours = 0, looks = 0;
  const next = (): string => queue[colours++ % queue.length]!;
  return labels.map(({ configurations, period }, i) => {
    let count = labels.length === 1 ? period : 1;
    if (hasEnough) count = configurations;
    const own = Array.from({ length: count }, (_, j) => j === 0 ? claimed[i] ?? next() : next());
    return Array.from({ length: configurations }, (_, j) => ({
      colour: own[j % count]!,
      dashes: DASHES[looks % DASHES.length]!,
      shape: SHAPES[looks++ % SHAPES.length]!,
    }));
  });
}

/** A look's marker at a place on the screen, with a text that shows under the pointer. */
export function marker(
  { colour, shape }: Look,
  [x, y]: readonly [number, number],
  { hollow = false, title }: { readonly hollow?: boolean; readonly title?: string } = {},
): Markup {
  const paint = hollow ? markup`fill="none" stroke="${colour}" stroke-width="1.4"` : markup`fill="${colour}"`;
  return markup`<path transform="translate(${pixels(x)},${pixels(y)})" d="${shape}" ${paint}>${
    title && markup`<title>${title}</title>`
  }</path>`;
}

/** A look's marker, to stand before its name in a line of text. */
export function swatch({ colour, shape }: Look): Markup {
  return markup`<svg class="swatch" viewBox="-6 -6 12 12" aria-hidden="true"><path d="${shape}" fill="${colour}"/></svg>`;
}
