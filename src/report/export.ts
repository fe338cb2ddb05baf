import { join } from "node:path";
import type { Results } from "../results/results.ts";
import { csvText } from "../support/csv.ts";
import { InputError } from "../support/input_error.ts";
import { distinct } from "../support/lists.ts";
import { quoted } from "../support/printable.ts";
import { readText, writeText } from "../support/text_file.ts";
import { sectionsOf } from "./contents.ts";
import { MOTION_STYLE } from "./drawing/motion.ts";
import type { Figure, Section, Table } from "./exhibit.ts";
import { markup } from "./markup.ts";
import { type Picture, standaloneSvg } from "./picture.ts";
import type { ReportOptions } from "./report.ts";

import { studyOf } from "./study/study.ts";
import { tableLatex } from "./tables/latex.ts";
import { markdownText, tableMarkdown } from "./tables/markdown.ts";

/** Names the files that exports have written to a folder: the only ones that the next may replace. */
const LEDGER = ".mms-bench-export";

const MARGIN = 8;

/**
 * Writes each figure of a report as SVG, with its data as CSV, each table as LaTeX and Markdown, and `captions.md`.
 * Gives the files' names.
 * @throws InputError, before anything is written, if a file that no export wrote would be replaced.
 */
export async function exportReport(
  sources: readonly Results[],
  folder: string,
  { baseline }: ReportOptions = {},
): Promise<string[]> {
  return await exportSections(sectionsOf(studyOf(sources, baseline)), folder);
}

/** The same for the sections of any page. */
export async function exportSections(sections: readonly Section[], folder: string): Promise<string[]> {
  const files = filesOf(sections), ledger = join(folder, LEDGER);
  const ours = new Set(await exists(ledger) ? (await readText(ledger)).split("\n").filter(Boolean) : []);
  for (const name of files.keys()) {
    if (ours.has(name) || !await exists(join(folder, name))) continue;
    const cause = `${quoted(name)} is there, and no export wrote it`;
    throw new InputError(`cannot export to ${quoted(folder)}: ${cause}; move it or choose another folder`);
  }
  await writeText(ledger, `${distinct([...ours, ...files.keys()]).join("\n")}\n`);
  for (const [name, text] of files) await writeText(join(folder, name), text);
  return [...files.keys()];
}

/** The texts of an export, by their files' names. */
export function exportedFiles(sources: readonly Results[], { baseline }: ReportOptions = {}): Map<string, string> {
  return filesOf(sectionsOf(studyOf(sources, baseline)));
}

function filesOf(sections: readonly Section[]): Map<string, string> {
  const files = new Map<string, string>(), stems = new Set(["captions"]), captions = ["# Captions\n"];
  for (const exhibit of exhibitsOf(sections)) {
    const wanted = fileStem(exhibit.name).toLowerCase();
    let stem = wanted;
    for (let n = 2; stems.has(stem); n++) stem = `${wanted}-${n}`;
    stems.add(stem);
    if ("columns" in exhibit) {
      files.set(`${stem}.tex`, tableLatex(exhibit)).set(`${stem}.md`, tableMarkdown(exhibit));
      continue;
    }
    const data = exhibit.data();
    files.set(`${stem}.svg`, standaloneSvg(framed(exhibit.picture), exhibit.name));
    files.set(`${stem}.csv`, csvText(Object.keys(data[0] ?? {}), data));
    captions.push(`- \`${stem}.svg\`: ${markdownText(`${exhibit.name}. ${exhibit.caption}`)}`);
  }
  return files.set("captions.md", `${captions.join("\n")}\n`);
}

function* exhibitsOf(sections: readonly Section[]): Generator<Figure | Table> {
  for (const { parts } of sections) {
    for (const part of parts) {
      for (const block of part) {
        if ("figures" in block) yield* block.figures.filter((figure) => "data" in figure);
        if ("columns" in block) yield block;
      }
    }
  }
}

/** With the margin and the rules of motion that a page would give it. */
function framed({ width, height, body, definitions }: Picture): Picture {
  return {
    width: width + 2 * MARGIN,
    height: height + 2 * MARGIN,
    body: markup`<g transform="translate(${MARGIN},${MARGIN})">${body}</g>`,
    definitions: definitions && markup`<style>${MOTION_STYLE}</style>${definitions}`,
  };
}

function exists(path: string): Promise<boolean> {
  return Deno.lstat(path).then(() => true, () => false);
}

/** A file's name, without its extension, for any text: its letters and digits, with hyphens for all else. */
function fileStem(text: string): string {
  const words = text.normalize("NFC").match(/[\p{L}\p{M}\p{N}_]+/gu)?.join("-") ?? "unnamed";
  // A system allows some 255 bytes. The end of a long name is kept, since it says what the file is.
  const letters = [...words], most = /^[ -~]*$/.test(words) ? 100 : 50;
  return letters.length > most ? [...letters.slice(0, 0.6 * most), "-", ...letters.slice(-0.4 * most)].join("") : words;
}
