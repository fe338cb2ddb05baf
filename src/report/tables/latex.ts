import { total } from "../../support/lists.ts";
import { printable } from "../../support/printable.ts";
import type { Cell, Column, Table } from "../exhibit.ts";
import { gridOf } from "./plain.ts";

/** What fits on a page. A longer table is a `longtable`. */
const MOST_ROWS = 45;

/** A column with a longer text wraps. */
const LONGEST_LINE = 30;

/** Longer headings of groups would make a column too wide for a page, so they get rows of their own. */
const LONGEST_HEADING = 10;

/** Half of LaTeX's own, with which nine columns overrun a page. */
const COLUMN_PADDING = "3pt";

/** TeX's special characters, those that its old fonts print as others, and our own signs. */
const SPELLINGS: Readonly<Record<string, string>> = {
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  "'": "\\textquotesingle{}",
  "`": "\\textasciigrave{}",
  '"': "\\texttt{\\char34}",
  // At the start of a row these would be read as part of the command before them.
  "[": "{[}",
  "*": "{*}",
  "×": "$\\times$",
  "∞": "$\\infty$",
  "–": "\\textendash{}",
};

/** A table for `\input`, with booktabs rules. Its caption is a comment, since the float is the paper's to write. */
export function tableLatex(table: Table): string {
  const headings = table.groupedBy === undefined ? [] : table.groups.map(({ heading = "" }) => heading);
  const areAbove = headings.some(({ length }) => length > LONGEST_HEADING);
  const { columns, groups } = gridOf(areAbove ? { ...table, groupedBy: undefined } : table);
  const line = (cells: readonly string[]): string => `${cells.join(" & ")} \\\\`;
  const isLong = total(groups, ({ length }) => length + Number(areAbove)) > MOST_ROWS;
  const environment = isLong ? "longtable" : "tabular";
  const alignments = columns.map(({ isNumeric }, i) => {
    if (isNumeric) return "r";
    const wraps = groups.some((rows) => rows.some((row) => row[i]!.text.length > LONGEST_LINE));
    return wraps ? ">{\\raggedright\\arraybackslash}p{11em}" : "l";
  });
  const packages = ["booktabs", alignments.some((one) => one.length > 1) && "array", isLong && "longtable"];
  const body = groups.map((rows, group) => {
    const isRepeated = (i: number, j: number): boolean => headings.length > 0 && !areAbove && i > 0 && j === 0;
    const lines = rows.map((cells, i) =>
      line(cells.map((cell, j) => isRepeated(i, j) ? "" : cellLatex(cell, columns[j]!)))
    );
    if (areAbove) lines.unshift(`\\multicolumn{${columns.length}}{@{}l}{\\emph{${latexText(headings[group]!)}}} \\\\*`);
    return lines.join("\n");
  });
  return [
    `% Needs \\usepackage{${packages.filter(Boolean).join(",")}}${
      /[^\0-\u017f]/.test(body.join("")) ? ", and LuaLaTeX or XeLaTeX with a font for its names" : ""
    }`,
    `% \\caption{${latexText(`${table.title}. ${table.caption}`)}}`,
    `{\\setlength{\\tabcolsep}{${COLUMN_PADDING}}%`,
    `\\begin{${environment}}{@{}${alignments.join("")}@{}}`,
    "\\toprule",
    line(columns.map(({ title }) => latexText(title))),
    isLong ? "\\midrule\n\\endhead" : "\\midrule",
    body.join("\n\\addlinespace\n"),
    "\\bottomrule",
    `\\end{${environment}}}\n`,
  ].join("\n");
}

function cellLatex({ text, tone }: Cell, { isNumeric }: Column): string {
  // TeX finds no place to break a long word that is no word of a language.
  const pieces = text.split(/(\S{20,})/u).map((part, i) => i % 2 === 0 ? [part] : part.match(/(?:.\p{M}*){1,6}/gu)!);
  let written = text.length > LONGEST_LINE
    ? pieces.map((some) => some.map(latexText).join("\\allowbreak{}")).join("")
    : latexText(text);
  if (isNumeric) written = written.replace(/^more than /, () => "$>$").replace(/^less than /, () => "$<$");
  return tone === "best" ? `\\textbf{${written}}` : written;
}

/** Text that LaTeX prints as it is. Letters beyond ASCII stay as they are, for an engine and a font that have them. */
export function latexText(text: string): string {
  return printable(text)
    .replace(/[\\~^<>|'`"[*×∞–#$%&_{}]/g, (found) => SPELLINGS[found] ?? `\\${found}`)
    // No ligature may turn two hyphens into a dash, or two commas into a quotation mark.
    .replace(/([-,])(?=\1)/g, "$1{}")
    .replace(/^\(/, "{(}");
}
