// The cells of a row of `runs.csv`, as we write them and as a spreadsheet saves them again.
import { canonicalJson } from "../support/canonical.ts";
import { parseDecimal } from "../support/decimal.ts";
import { InputError } from "../support/input_error.ts";
import { quoted } from "../support/printable.ts";
import { isSuccess, type Row, STATUSES } from "./row.ts";

/** What a column holds: a kind of cell, which `?` lets be empty, or one of some words. */
type Kind = "text" | "text?" | "hash" | "hash?" | "whole" | "number" | "number?" | "json" | readonly string[];

const KINDS = {
  run_id: "hash",
  scene: "text",
  query: "whole",
  robot_scale: "number",
  label: "text",
  planner: "text",
  params: "json",
  phase: ["tune", "measure"],
  seed: "whole",
  status: STATUSES,
  time_s: "number?",
  work: "number?",
  path_length: "number?",
  path_hash: "hash?",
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

/** The columns of `runs.csv`, in order. */
export const COLUMNS = Object.keys(KINDS) as (keyof Row)[];

const IN_EVERY_RUN = ["scene", "params", "phase", "status"] as const;

/** How spreadsheets and data frames spell a cell that has no value. */
const NOTHING = /^(|na|n\/a|#n\/a|nan|null|none|-)$/i;

/** The marks between thousands that can't be taken for a decimal one. */
const THOUSANDS = /(?<=\d)[ \u00a0\u202f'’](?=\d{3}(\D|$))/g;

/** Reads the rows of one file, whose numbers must agree on their decimal mark. */
export class RowReader {
  /** The first number that had a point or a comma. */
  #marked: string | undefined;

  /** Whether the rows so far had decimal commas. */
  get hasDecimalCommas(): boolean {
    return this.#marked?.includes(",") ?? false;
  }

  /**
   * The cells are in the order of the columns.
   * @throws InputError with the cause alone.
   */
  rowOf(cells: readonly (string | undefined)[]): Row {
    if (IN_EVERY_RUN.every((column) => !cells[COLUMNS.indexOf(column)]?.trim())) {
      throw new InputError("this is no run, but a total, a note or the like");
    }
    const row = Object.fromEntries(COLUMNS.map((column, i) => {
      const cell = cells[i];
      if (cell === undefined) throw new InputError(`the row ends before its ${column}`);
      const value = this.#valueOf(cell, column);
      if (value === undefined) throw new InputError(`${column} can't be ${quoted(cell)}`);
      return [column, value];
    })) as unknown as Row;
    if (isSuccess(row.status) && row.time_s === null) throw new InputError("time_s is empty, though the run succeeded");
    if (row.time_s !== null && row.time_s < 0) throw new InputError(`time_s can't be ${row.time_s}`);
    return row;
  }

  #valueOf(cell: string, column: keyof Row): string | number | null | undefined {
    const kind: Kind = KINDS[column], text = cell.trim();
    if (typeof kind !== "string") return kind.find((word) => word === text.toLowerCase());
    if (kind === "json") return objectIn(text);
    if (kind.startsWith("text")) return text !== "" ? cell : kind === "text?" ? null : undefined;
    if (NOTHING.test(text)) return kind.endsWith("?") ? null : undefined;
    if (kind.startsWith("hash")) return /^[a-z][\da-f]{16}$/i.test(text) ? text.toLowerCase() : text;
    const number = this.#numberOf(text.replace(THOUSANDS, ""), column);
    return kind === "whole" && !Number.isInteger(number) ? undefined : number;
  }

  #numberOf(text: string, column: keyof Row): number | undefined {
    const mark = /[.,]/.exec(text)?.[0];
    if (mark === undefined) return parseDecimal(text);
    const number = parseDecimal(text.replace(",", "."));
    if (number !== undefined && (this.#marked ??= text).includes(mark)) return number;
    if (!/^[\d.,e+-]+$/i.test(text)) return undefined;
    // Of two marks, one parts thousands or is a slip, and a guess would be wrong by a factor of 1,000.
    const cause = number === undefined ? "it has several marks" : `an earlier number is ${quoted(this.#marked!)}`;
    const cure = "numbers need one decimal mark throughout, and none between thousands";
    throw new InputError(`${column} can't be ${quoted(text)}, since ${cause}: ${cure}`);
  }
}

function objectIn(cell: string): string | undefined {
  try {
    return cell.startsWith("{") ? canonicalJson(JSON.parse(cell)) : undefined;
  } catch {
    return undefined;
  }
}
