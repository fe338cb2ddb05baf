import { type Content, type Markup, markup } from "./markup.ts";
import { FONT, INK } from "./palette.ts";

/** The size of the text in pictures, in their own pixels. */
export const FONT_SIZE = 12;

/** The contents of an SVG, and its size in pixels. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly body: Content;
  /** What the body refers to by id. A page holds it once for all the pictures that share it. */
  readonly definitions?: Markup;
}

/** A picture as an element of a page, which takes its ink from the text around it. */
export function inlineSvg({ width, height, body }: Picture, description: string): Markup {
  return markup`<svg viewBox="0 0 ${width} ${height}" width="${width}" height="${height}" role="img"
    aria-label="${description}" font-size="${FONT_SIZE}" fill="currentColor">${body}</svg>`;
}

/** A picture as a file of its own, in dark ink on white. */
export function standaloneSvg({ width, height, body, definitions }: Picture, description: string): string {
  const { source } = markup`<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"
    viewBox="0 0 ${width} ${height}" width="${width}"
    height="${height}" role="img" font-family="${FONT}" font-size="${FONT_SIZE}" color="${INK}" fill="currentColor">
    <title>${description}</title>
    ${definitions && markup`<defs>${definitions}</defs>`}
    <rect width="${width}" height="${height}" fill="#fff"/>
    ${body}
    </svg>\n`;
  // Inkscape 1.2 follows only the older form of a link.
  return source.replaceAll("<use href=", "<use xlink:href=");
}

/** Pictures one above the other. */
export function stacked(pictures: readonly Picture[]): Picture {
  let height = 0;
  const body = pictures.map((picture) => {
    const top = height;
    height += picture.height;
    return top === 0 ? picture.body : markup`<g transform="translate(0,${top})">${picture.body}</g>`;
  });
  return { width: Math.max(...pictures.map(({ width }) => width)), height, body };
}

/** A box in the colour of the paper, which keeps lines from running through the text on it. */
export function blank({ x, y, width, height }: Record<"x" | "y" | "width" | "height", number>): Markup {
  return markup`<rect class="paper" x="${pixels(x)}" y="${pixels(y)}" width="${pixels(width)}" height="${
    pixels(height)
  }"
    fill="#fff"/>`;
}

/** A coordinate to a tenth of a pixel. */
export function pixels(value: number): number {
  return Math.round(value * 10) / 10;
}
