// The one module that names the CSV library, so that a swap touches one file.
import { csvFormatRow, dsvFormat } from "d3-dsv";

/** What a cell may hold. `null` and a number that is not finite are written as an empty cell. */
export type Cell = string | number | boolean | null | undefined;

/**
 * A spreadsheet runs a text that begins so as a formula, unless an apostrophe stands before it. Texts that already have
 * apostrophes there get one more, so that reading can always take one off.
 */
const FORMULA = /^'*[=+\-@\t\r]/;

/** One record, with its line's end. */
export function csvLine(cells: readonly Cell[]): string {
  return `${csvFormatRow(cells.map(textOf))}\n`;
}

/** A whole file: the header, and a record for each row. */
export function csvText<Row>(columns: readonly (keyof Row & string)[], rows: readonly Row[]): string {
  return csvLine(columns) + rows.map((row) => csvLine(columns.map((column) => row[column] as Cell))).join("");
}

/** Calls `visit` with the cells of each record, as they were before `csvLine` wrote them. Records count from 1. */
export function forEachRecord(text: string, delimiter: string, visit: (cells: string[], number: number) => void): void {
  dsvFormat(delimiter).parseRows(text, (cells: string[], index: number) => {
    visit(cells.map((cell) => cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell), index + 1);
    return null;
  });
}

function textOf(cell: Cell): string {
  if (typeof cell === "string") return FORMULA.test(cell) ? `'${cell}` : cell;
  return typeof cell === "boolean" || Number.isFinite(cell) ? String(cell) : "";
}
