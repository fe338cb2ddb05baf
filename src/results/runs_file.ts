import { canonicalJson } from "../support/canonical.ts";
import { csvLine, forEachRecord } from "../support/csv.ts";
import { parseDecimal } from "../support/decimal.ts";
import { InputError } from "../support/input_error.ts";
import { quoted } from "../support/printable.ts";
import { isSuccess, type Row, STATUSES } from "./row.ts";

/** What a column holds: a kind of cell, which `?` lets be empty, or one of some words. */
type Kind = "text" | "text?" | "number" | "number?" | "json" | readonly string[];

const KINDS = {
  run_id: "text",
  scene: "text",
  query: "number",
  robot_scale: "number",
  label: "text",
  planner: "text",
  params: "json",
  phase: ["tune", "measure"],
  seed: "number",
  status: STATUSES,
  time_s: "number?",
  work: "number?",
  path_length: "number?",
  path_hash: "text?",
  preprocessing_s: "number?",
  query_s: "number?",
  wall_s: "number?",
  cpu_s: "number?",
  peak_memory_mb: "number?",
  shortened_length: "number?",
  shortening_s: "number?",
  reason: "text?",
  host: "text",
  counts: "json",
} as const satisfies Record<keyof Row, Kind>;

const COLUMNS = Object.keys(KINDS) as (keyof Row)[];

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
 * rows. A last line that a kill or a full disk cut short is left out.
 * @throws InputError for any other damage.
 */
export function parseRuns(text: string, file: string): RunsFile {
  if (RUNS_HEADER.startsWith(text)) return { rows: [], isTidy: text === RUNS_HEADER };
  const header = /^.*\brun_id\b.*$/im.exec(text)?.[0] ?? "", delimiter = /[,;\t|]/.exec(header)?.[0] ?? ",";
  const isPadded = header.includes(`${delimiter} `), isOurs = text.startsWith(RUNS_HEADER);
  const rows = new Map<string, Row>();
  let places: number[] | undefined, damage: InputError | undefined;

  forEachRecord(text, delimiter, (cells, number) => {
    if (cells.every((cell) => cell.trim() === "")) return;
    if (damage) throw damage;
    if (places === undefined) return void (places = placesOfColumns(cells, file));
    try {
      const row = rowOf(places.map((place) => isPadded ? cells[place]?.trim() : cells[place]), delimiter);
      if (rows.has(row.run_id)) throw new InputError(`the run ${quoted(row.run_id)} is there twice`);
      rows.set(row.run_id, row);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      damage = new InputError(`${file}:${number}: ${error.message}; mend the row, or delete it to have it run again`);
    }
  });

  if (places === undefined) throw new InputError(`${file}: no row names the column run_id; restore the header`);
  const isWhole = /[\r\n]$/.test(text);
  if (damage && (isWhole || !isOurs)) throw damage;
  return { rows: [...rows.values()], isTidy: isWhole && isOurs };
}

/** Where each column stands, if these cells are the header. */
function placesOfColumns(cells: readonly string[], file: string): number[] | undefined {
  const names = cells.map((cell) => cell.trim().toLowerCase());
  if (!names.includes("run_id")) return undefined;
  const missing = COLUMNS.find((column) => !names.includes(column));
  if (missing) throw new InputError(`${file}: the column ${missing} is missing; restore it`);
  return COLUMNS.map((column) => names.indexOf(column));
}

/** The cells are in the order of the columns. */
function rowOf(cells: readonly (string | undefined)[], delimiter: string): Row {
  const hasDecimalCommas = delimiter !== "," &&
    COLUMNS.some((column, i) => String(KINDS[column]).startsWith("number") && cells[i]?.includes(","));
  const row: Row = Object.fromEntries(COLUMNS.map((column, i) => {
    const cell = cells[i];
    if (cell === undefined) throw new InputError(`the row ends before its ${column}`);
    const value = valueOf(cell, KINDS[column], hasDecimalCommas);
    if (value === undefined) throw new InputError(`${column} can't be ${quoted(cell)}`);
    return [column, value];
  })) as unknown as Row;
  if (isSuccess(row.status) && row.time_s === null) throw new InputError("time_s is empty, though the run succeeded");
  return row;
}

function valueOf(cell: string, kind: Kind, hasDecimalCommas: boolean): string | number | null | undefined {
  if (typeof kind !== "string") return kind.find((word) => word === cell.trim().toLowerCase());
  if (kind === "json") return objectIn(cell);
  if (cell.trim() === "") return kind.endsWith("?") ? null : undefined;
  if (kind.startsWith("text")) return cell;
  // Beside decimal commas a point may part thousands, or not.
  return hasDecimalCommas && cell.includes(".")
    ? undefined
    : parseDecimal(hasDecimalCommas ? cell.replace(",", ".") : cell);
}

function objectIn(cell: string): string | undefined {
  try {
    return cell.trim().startsWith("{") ? canonicalJson(JSON.parse(cell)) : undefined;
  } catch {
    return undefined;
  }
}
