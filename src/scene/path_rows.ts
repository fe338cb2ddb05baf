import type { Path, Pose } from "../geometry/types.ts";
import { parseDecimal } from "../support/decimal.ts";
import { InputError } from "../support/input_error.ts";
import { counted, printable, quoted } from "../support/printable.ts";

/** What a header may call x, y and θ. */
const COLUMN_NAMES = [/^x$/i, /^y$/i, /^(θ|theta|angle|yaw)$/i];

/**
 * Parses rows of x, y and θ, parted by spaces, tabs, commas or semicolons. Empty rows and all that follows a # are
 * skipped. The first row may name the columns, in any order. Where commas part nothing, a comma is a decimal point.
 * @throws InputError that names the line.
 */
export function parsePathRows(text: string, name: string): Path {
  const path: Pose[] = [];
  let columns: number[] | undefined;
  for (const [i, line] of text.split("\n").entries()) {
    const refusal = (message: string): InputError => new InputError(printable(`${name}:${i + 1}: ${message}`));
    const cells = cellsOf(line.split("#", 1)[0]!.trim());
    if (cells.length === 0 || (columns === undefined && /^sep=.?$/i.test(line.trim()))) continue;
    if (cells.length !== 3) {
      throw refusal(
        `${quoted(line.trim())} has ${counted(cells.length, "value")}; write x, y and θ, or begin a remark with #`,
      );
    }
    if (columns === undefined) {
      const named = COLUMN_NAMES.map((pattern) => cells.findIndex((cell) => pattern.test(cell)));
      columns = named.includes(-1) ? [0, 1, 2] : named;
      if (columns === named) continue;
    }
    const [x, y, theta] = columns.map((column) => {
      const value = parseDecimal(cells[column]!.replace(",", ".").replaceAll("−", "-"));
      if (value !== undefined) return value;
      const cure = path.length === 0 ? ", and a header as x, y, theta (in radians)" : "";
      throw refusal(`${quoted(cells[column]!)} is not a finite number; write numbers like -1.5${cure}`);
    });
    path.push([x!, y!, theta!]);
  }
  if (path.length === 0) throw new InputError(`${name}: the file holds no poses; write a row of x, y and θ for each`);
  return path;
}

function cellsOf(row: string): string[] {
  const cells = row.split(separatorOf(row)).map((cell) => cell.trim().replace(/^"(.*)"$/, "$1").trim());
  while (cells.at(-1) === "") cells.pop();
  return cells;
}

function separatorOf(row: string): string | RegExp {
  if (row.includes(";")) return ";";
  if (row.includes('","')) return /(?<="),/;
  const words = row.split(/\s+/);
  const areCommasDecimal = words.length > 1 && !words.some((word) => word.startsWith(",") || word.endsWith(","));
  return areCommasDecimal ? /\s+/ : ",";
}
