import { printable } from "../../support/printable.ts";
import type { Cell, Table } from "../exhibit.ts";
import { total } from "../lists.ts";
import { gridOf } from "./plain.ts";

/** What fits on a page. A longer table is a `longtable`. */
const MOST_ROWS = 45;

/** A column with a longer text wraps. */
const LONGEST_LINE = 24;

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
  const { columns, groups } = gridOf(table), line = (cells: readonly string[]): string => `${cells.join(" & ")} \\\\`;
  const isLong = total(groups, ({ length }) => length) > MOST_ROWS, environment = isLong ? "longtable" : "tabular";
  const alignments = columns.map(({ isNumeric }, i) => {
    if (isNumeric) return "r";
    const wraps = groups.some((rows) => rows.some((row) => row[i]!.text.length > LONGEST_LINE));
    return wraps ? ">{\\raggedright\\arraybackslash}p{11em}" : "l";
  });
  const packages = ["booktabs", alignments.some((one) => one.length > 1) && "array", isLong && "longtable"];
  const cellText = ({ text, tone }: Cell): string => tone === "best" ? `\\textbf{${latexText(text)}}` : latexText(text);
  const body = groups.map((rows) =>
    rows.map((cells, i) => line(cells.map((cell, j) => table.groupedBy && i > 0 && j === 0 ? "" : cellText(cell))))
      .join("\n")
  );
  return [
    `% Needs \\usepackage{${packages.filter(Boolean).join(",")}}`,
    `% \\caption{${latexText(`${table.title}. ${table.caption}`)}}`,
    `\\begin{${environment}}{${alignments.join("")}}`,
    "\\toprule",
    line(columns.map(({ title }) => latexText(title))),
    isLong ? "\\midrule\n\\endhead" : "\\midrule",
    body.join("\n\\addlinespace\n"),
    "\\bottomrule",
    `\\end{${environment}}\n`,
  ].join("\n");
}

/** Text that LaTeX prints as it is. Letters beyond ASCII stay as they are, for an engine and a font that have them. */
export function latexText(text: string): string {
  return printable(text)
    .replace(/[\\~^<>|'`"[*×∞–#$%&_{}]/g, (found) => SPELLINGS[found] ?? `\\${found}`)
    // No ligature may turn two hyphens into a dash, or two commas into a quotation mark.
    .replace(/([-,])(?=\1)/g, "$1{}")
    .replace(/^\(/, "{(}");
}
