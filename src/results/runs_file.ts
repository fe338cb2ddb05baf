import { csvLine, forEachRecord } from "../support/csv.ts";
import { InputError } from "../support/input_error.ts";
import { counted, quoted } from "../support/printable.ts";
import { KnownRows } from "./known_rows.ts";
import type { Manifest } from "./manifest.ts";
import type { Row } from "./row.ts";
import { COLUMNS, RowReader } from "./run_cells.ts";

/** Each bounds what the parser holds at once. A million rows have some 35 million delimiters. */
const LONGEST_ROW = 10_000_000, MOST_DELIMITERS = 60_000_000;

/** The header's cell for the id, with the delimiter on either side of it. */
const ID_CELL = /(^|[,;\t|]) {0,99}"?run[_ ]id"? {0,99}([,;\t|]|$)/gim;

/** The first line of `runs.csv`. */
export const RUNS_HEADER: string = csvLine(COLUMNS);

/** A row as a line of `runs.csv`. */
export function runsLine(row: Row): string {
  return csvLine(COLUMNS.map((column) => row[column]));
}

/** What `runs.csv` holds. */
export interface RunsFile {
  readonly rows: Row[];
  /** Whether lines can be added to it as it is. */
  readonly isTidy: boolean;
}

/**
 * Reads the text of `runs.csv`, also as a spreadsheet saves it: with another delimiter, decimal commas, a title or empty
 * rows. A last line that a kill or a full disk cut short is left out. With a manifest, each row must have a place there.
 * @throws InputError for any other damage.
 */
export function parseRuns(text: string, file: string, manifest?: Manifest): RunsFile {
  if (RUNS_HEADER.startsWith(text)) return { rows: [], isTidy: text === RUNS_HEADER };
  const { start, delimiter, isPadded } = headerIn(text, file), body = text.slice(start);
  checkSize(body, delimiter, file);
  const isOurs = text.startsWith(RUNS_HEADER), isWhole = /[\r\n]/.test(text.at(-1)!);
  const rows = new Map<string, Row>(), reader = new RowReader(), known = manifest && new KnownRows(manifest);
  let header: string[] | undefined, places: number[], cut: InputError | undefined, isRestored = false;

  forEachRecord(isPadded ? unpadded(body, delimiter) : body, delimiter, (cells, number) => {
    if (cells.every((cell) => cell.trim() === "")) return;
    if (cut) throw cut;
    if (!header) return void (places = placesOfColumns(header = cells, file));
    // Files that were joined, or printed in pages, repeat the header.
    if (cells.every((cell, i) => cell === header![i])) return;
    let read: Row | undefined;
    try {
      if (cells.slice(header.length).some((cell) => cell.trim() !== "")) {
        throw new InputError(`the row has ${cells.length} cells, and the header has ${header.length}`);
      }
      read = reader.rowOf(places.map((place) => isPadded ? cells[place]?.trim() : cells[place]));
      const row = known?.restored(read) ?? read;
      if (rows.has(row.run_id)) throw new InputError(`the run ${quoted(row.run_id)} is there twice`);
      rows.set(row.run_id, row);
      isRestored ||= row !== read;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const place = `${file}:${number + countOf(/\r\n?|\n/g, text.slice(0, start))}`;
      cut = new InputError(`${place}: ${error.message}; mend the row or delete it (a bench repeats a missing run)`);
      const mayBeCut = isOurs && !isWhole && !read && !cells[COLUMNS.length - 1]?.endsWith("}");
      if (!mayBeCut) throw cut;
    }
  });
  return { rows: [...rows.values()], isTidy: isWhole && isOurs && !isRestored && !reader.hasDecimalCommas };
}

/** Finds the header's line. What stands above it is not parsed, so that a stray quote in a title can't swallow rows. */
function headerIn(text: string, file: string): { start: number; delimiter: string; isPadded: boolean } {
  const found = text.matchAll(ID_CELL).take(100).map(({ index, 1: before, 2: after }) => {
    const start = Math.max(text.lastIndexOf("\n", index), text.lastIndexOf("\r", index)) + 1;
    const line = /^.*/.exec(text.slice(start, start + LONGEST_ROW))![0], delimiter = after || before || ",";
    return { start, delimiter, isPadded: line.includes(`${delimiter} `), hasStatus: /status/i.test(line) };
  }).toArray();
  if (found.length === 0) throw new InputError(`${file}: no row names the column run_id; restore the header`);
  return found.find(({ hasStatus }) => hasStatus) ?? found[0]!;
}

/** Without the spaces that follow a delimiter, so that a quote after them still opens a cell. */
function unpadded(text: string, delimiter: string): string {
  return text.replace(new RegExp(`"[^"]*"|([${delimiter}]) +`, "g"), (quotation, found) => found ?? quotation);
}

function checkSize(text: string, delimiter: string, file: string): void {
  const refusal = (what: string): InputError =>
    new InputError(`${file}: ${what}; restore the file, or split the bench`);
  const [comma, quote, newline, carriageReturn] = [...`${delimiter}"\n\r`].map((mark) => mark.charCodeAt(0));
  for (let i = 0, start = 0, delimiters = 0, isQuoted = false; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code === quote) isQuoted = !isQuoted;
    else if (!isQuoted && (code === newline || code === carriageReturn)) start = i;
    else if (i - start > LONGEST_ROW) {
      throw refusal(`a row passes the limit of ${counted(LONGEST_ROW, "character")}, or leaves a quote open`);
    } else if (code === comma && ++delimiters > MOST_DELIMITERS) {
      throw refusal(`it passes the limit of ${counted(MOST_DELIMITERS, "cell")}`);
    }
  }
}

/** Where each column stands in the header. */
function placesOfColumns(cells: readonly string[], file: string): number[] {
  const names = cells.map((cell) => cell.trim().toLowerCase().replaceAll(" ", "_"));
  const missing = COLUMNS.find((column) => !names.includes(column));
  if (missing) throw new InputError(`${file}: the column ${missing} is missing; restore it`);
  const twice = COLUMNS.find((column) => names.indexOf(column) !== names.lastIndexOf(column));
  if (twice) {
    throw new InputError(`${file}: the column ${twice} is there twice; rename or remove the one that you added`);
  }
  return COLUMNS.map((column) => names.indexOf(column));
}

function countOf(pattern: RegExp, text: string): number {
  return text.matchAll(pattern).reduce((count) => count + 1, 0);
}
