import { Buffer } from "node:buffer";
import type { Block, Section } from "./exhibit.ts";
import { Markup, markup } from "./markup.ts";
import { inlineSvg } from "./picture.ts";
import { GENERATOR } from "./report_file.ts";
import { STYLE } from "./style.ts";
import { tableHtml } from "./tables/html.ts";

/** The browser itself then holds the page to its promise: it loads nothing and runs nothing. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

/** A section takes no more parts once it has this many bytes, so that a page stays small enough to send. */
const SECTION_BYTES = 500_000;

/** What a page says. */
export interface Page {
  readonly title: string;
  readonly subtitle: string;
  /** The first has no heading: it is what the title leads to. */
  readonly sections: readonly Section[];
}

/** One HTML file that stands alone. A section with no parts is left out. */
export function pageHtml({ title, subtitle, sections }: Page): string {
  const seen: Seen = { definitions: new Set(), captions: new Set() };
  const [first, ...rest] = sections.map((section) => ({ ...section, body: sectionHtml(section, seen) }))
    .filter(({ body }) => body.length > 0);
  return markup`<!doctype html>
    <html lang="en"><head><meta charset="utf-8">${new Markup(GENERATOR)}
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <meta http-equiv="Content-Security-Policy" content="${POLICY}">
    <title>${title} · mms-bench</title><link rel="icon" href="data:,"><style>${STYLE}</style></head>
    <body><header><h1>${title}</h1><p>${subtitle}</p>
    <nav aria-label="Sections">${rest.map(({ id, title }) => markup`<a href="#${id}">${title}</a>`)}</nav></header>
    <main><section id="${first?.id}">${first?.body}</section>${
    rest.map(({ id, title, body }) => markup`\n<section id="${id}"><h2>${title}</h2>${body}</section>`)
  }</main>
    <svg class="definitions" aria-hidden="true"><defs>${new Markup([...seen.definitions].join("\n"))}</defs></svg>
    </body></html>\n`.source;
}

/** What a page holds only once. */
interface Seen {
  readonly definitions: Set<string>;
  readonly captions: Set<string>;
}

function sectionHtml({ parts, bytes = SECTION_BYTES }: Section, seen: Seen): Markup[] {
  const written: Markup[] = [];
  for (const part of parts) {
    if (bytes < 0) {
      written.push(markup`<p class="notice">The rest of this section would make the page too large to send.
        <code>report --export DIR</code> writes every figure.</p>`);
      break;
    }
    for (const { picture: { definitions } } of part.flatMap((block) => "figures" in block ? block.figures : [])) {
      if (!definitions || seen.definitions.has(definitions.source)) continue;
      seen.definitions.add(definitions.source);
      bytes -= definitions.source.length;
    }
    written.push(markup`${part.map((block) => markup`\n${blockHtml(block, seen)}`)}`);
    bytes -= Buffer.byteLength(written.at(-1)!.source);
  }
  return written;
}

function blockHtml(block: Block, { captions }: Seen): Markup {
  if (block instanceof Markup) return block;
  if ("columns" in block) return tableHtml(block);
  const figures = block.figures.map(({ title, caption, picture }) => {
    // A chart is explained where it first appears.
    const isShown = block.layout === "drawings" || !captions.has(caption);
    captions.add(caption);
    return markup`\n<figure><figcaption><b>${title}</b></figcaption>${inlineSvg(picture, title)}${
      isShown && markup`<p class="caption">${caption}</p>`
    }</figure>`;
  });
  return markup`<div class="gallery ${block.layout}">${figures}</div>`;
}
