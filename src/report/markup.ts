import { createHash } from "node:crypto";
import { printable } from "../support/printable.ts";

/** HTML or SVG that is safe to write as it is. Anything else that goes into a page is text, and is escaped. */
export class Markup {
  constructor(readonly source: string) {}
}

/** What may be put into `markup`. `undefined` and `false` leave nothing. */
export type Content = Markup | string | number | undefined | false | readonly Content[];

/** A template tag that escapes all but `Markup`, for text and for quoted attributes. Indented lines are joined. */
export function markup(template: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(template.map((part, i) => part.replace(/\n +/g, "\n") + sourceOf(contents[i])).join(""));
}

/** An id that depends on the content alone, so that drawings can share a page without a counter. */
export function idFor(content: Markup): string {
  return `i${createHash("sha256").update(content.source).digest("hex").slice(0, 10)}`;
}

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (content === undefined || content === false) return "";
  if (typeof content === "object") return content.map(sourceOf).join("");
  // XML has no way to write a control character or half of a surrogate pair.
  const text = printable(String(content)).replace(/[\p{Cs}\ufffe\uffff]/gu, "\ufffd");
  return text.replace(/[&<>"]/g, (found) => ENTITIES[found]!);
}
