import { printable } from "../../support/printable.ts";
import type { Cell, Table } from "../exhibit.ts";
import { gridOf } from "./plain.ts";

/** A table in GitHub's Markdown, with its caption. */
export function tableMarkdown(table: Table): string {
  const { columns, groups } = gridOf(table), line = (cells: readonly string[]): string => `| ${cells.join(" | ")} |`;
  const cellText = ({ text, tone }: Cell): string => tone === "best" ? `**${markdownText(text)}**` : markdownText(text);
  return [
    line(columns.map(({ title }) => markdownText(title))),
    line(columns.map(({ isNumeric }) => isNumeric ? "---:" : "---")),
    ...groups.flat().map((cells) => line(cells.map(cellText))),
    "",
    `${markdownText(`${table.title}. ${table.caption}`)}\n`,
  ].join("\n");
}

/** Text that Markdown shows as it is, within a line. */
export function markdownText(text: string): string {
  return printable(text).replace(/[\\`*_[\]<>|&~$#!@]|:(?=\S)|(?<=www)\./gi, "\\$&");
}
