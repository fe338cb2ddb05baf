import { Buffer } from "node:buffer";
import type { Block, Heading, Section } from "./exhibit.ts";
import { type Content, Markup, markup } from "./markup.ts";
import { inlineSvg } from "./picture.ts";
import { GENERATOR } from "./report_file.ts";
import { GAP, PAGE_WIDTH, STYLE } from "./style.ts";
import { tableHtml } from "./tables/html.ts";

/** The browser itself then holds the page to its promise: it loads nothing and runs nothing. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

/** A section takes no more parts once it has this many bytes, so that a page stays small enough to send. */
const SECTION_BYTES = 350_000;

/** What a page says. */
export interface Page {
  readonly title: string;
  /** A line of facts under the title. */
  readonly facts: readonly string[];
  /** The first has no heading: it is what the title leads to. */
  readonly sections: readonly Section[];
  /** Says where to find what a section has no room for. */
  readonly elsewhere?: Markup;
}

/** One HTML file that stands alone. A section with no parts is left out. */
export function pageHtml({ title, facts, sections, elsewhere }: Page): string {
  const seen: Seen = { definitions: new Set(), captions: new Set() };
  const [first, ...rest] = sections.map((section) => ({ ...section, body: sectionHtml(section, seen, elsewhere) }))
    .filter(({ body }) => body.length > 0);
  return markup`<!doctype html>
    <html lang="en"><head><meta charset="utf-8">${new Markup(GENERATOR)}
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <meta http-equiv="Content-Security-Policy" content="${POLICY}">
    <title>${title} · mms-bench</title><link rel="icon" href="data:,"><style>${STYLE}</style></head>
    <body><header><h1>${title}</h1><p>${facts.map((fact, i) => markup`${i > 0 && " · "}<span>${fact}</span>`)}</p>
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

function sectionHtml({ id, title, parts, bytes = SECTION_BYTES }: Section, seen: Seen, elsewhere: Content): Markup[] {
  const written: Markup[] = [], links: Markup[] = [];
  for (const part of parts) {
    if (bytes < 0) {
      written.push(
        markup`<p class="notice">The rest of this section would make the page too large to send. ${elsewhere}</p>`,
      );
      break;
    }
    for (const { picture: { definitions } } of part.flatMap((block) => "figures" in block ? block.figures : [])) {
      if (!definitions || seen.definitions.has(definitions.source)) continue;
      seen.definitions.add(definitions.source);
      bytes -= definitions.source.length;
    }
    const blocks = part.map((block) => {
      if (!("heading" in block)) return markup`\n${blockHtml(block, seen)}`;
      const anchor = `${id}-${links.length + 1}`;
      links.push(markup`<a href="#${anchor}">${block.heading}</a>`);
      return markup`\n<h3 id="${anchor}">${block.heading}</h3>`;
    });
    written.push(markup`${blocks}`);
    bytes -= Buffer.byteLength(written.at(-1)!.source);
  }
  return links.length > 3 ? [markup`<nav aria-label="${title}">${links}</nav>`, ...written] : written;
}

function blockHtml(block: Exclude<Block, Heading>, { captions }: Seen): Markup {
  if (block instanceof Markup) return block;
  if ("columns" in block) return tableHtml(block);
  const figures = block.figures.map(({ title, caption, picture }) => {
    // A chart is explained where it first appears.
    const isShown = caption !== "" && (block.layout === "drawings" || !captions.has(caption));
    captions.add(caption);
    return markup`\n<figure><figcaption><b>${title}</b></figcaption>${inlineSvg(picture, title)}${
      isShown && markup`<p class="caption">${caption}</p>`
    }</figure>`;
  });
  if (block.layout === "charts") return markup`<div class="gallery charts">${figures}</div>`;
  const widest = Math.max(...block.figures.map(({ picture }) => picture.width));
  const columns = Math.max(1, Math.min(4, Math.floor((PAGE_WIDTH + GAP) / (widest + GAP))));
  const style = `--columns:${columns};--narrow-columns:${columns < 4 ? 1 : 2}`;
  return markup`<div class="gallery drawings" style="${style}">${figures}</div>`;
}
