import { distinct } from "../../support/lists.ts";
import { type Row, type Status, STATUSES } from "../row.ts";
import { type LoggedPlanner, OMPL_STATUSES, type OmplStatus } from "./log.ts";
import { COUNT_PREFIX, FIGURES, OWN_STATUS, TEXTS } from "./own.ts";
import { isApproximate } from "./remarks.ts";

/** Only a path that passed the check is an exact solution, and so only that is `solved` to OMPL. */
const AS_OMPL: Record<Status, OmplStatus> = {
  "solved": "Exact solution",
  "no-path": "Infeasible",
  "claimed-no-path": "Infeasible",
  "unsolved": "Abort",
  "timeout": "Timeout",
  "invalid-path": "Abort",
  "invalid-proof": "Abort",
  "crashed": "Crash",
  "out-of-memory": "Crash",
  "invalid-query": "Invalid start",
};

/** Each becomes a column of one table, and SQLite allows 2,000. */
const MOST_COUNTS = 200;

interface Column {
  /** In lower case, with `_` for a space. */
  readonly key: string;
  readonly type: string;
  valueOf(row: Row, counts: Map<string, unknown>): unknown;
}

const COLUMNS: readonly Column[] = [
  { key: "solved", type: "BOOLEAN", valueOf: ({ status }) => Number(status === "solved") },
  {
    key: "status",
    type: "ENUM",
    valueOf: (row) => OMPL_STATUSES.indexOf(isApproximate(row) ? "Approximate solution" : AS_OMPL[row.status]),
  },
  { key: OWN_STATUS, type: "ENUM", valueOf: ({ status }) => STATUSES.indexOf(status) },
  { key: "seed", type: "INTEGER", valueOf: ({ seed }) => seed },
  ...Object.entries(FIGURES).map(([column, key]) => (
    { key, type: "REAL", valueOf: (row: Row) => row[column as keyof Row] }
  )),
  ...TEXTS.map((key) => ({ key, type: "TEXT", valueOf: (row: Row) => row[key] })),
];

const CORRECT: Column = {
  key: "correct_solution",
  type: "BOOLEAN",
  valueOf: ({ status }) => status === "solved" ? 1 : status === "invalid-path" ? 0 : null,
};

/** The properties that say how a run ended. An imported run has the log's own among its counts. */
const VERDICTS = /^((simplified_)?correct_solution(_strict)?|approximate_solution|path_\w+_correct)$/;

/** The properties and values of a configuration's runs. `areChecked` if we checked their paths. */
export function runTable(rows: readonly Row[], areChecked: boolean): Pick<LoggedPlanner, "columns" | "runs"> {
  const counts = rows.map((row) => new Map(Object.entries(JSON.parse(row.counts))));
  const all = [...COLUMNS, ...areChecked ? [CORRECT] : [], ...countColumns(counts, areChecked)];
  // OMPL's tools ask for a time, also of runs that all crashed before they had one.
  const columns = all.filter(({ key, valueOf }) =>
    key === "time" || rows.some((row, i) => valueOf(row, counts[i]!) != null)
  );
  return {
    columns: columns.map(({ key, type }) => ({ name: key.replace(/(?<=[^_])_(?=[^_])/g, " "), type })),
    runs: rows.map((row, i) => columns.map(({ valueOf }) => String(valueOf(row, counts[i]!) ?? ""))),
  };
}

/** Names go into SQL as they are, so a planner's are cut down to letters, digits and `_`. */
function countColumns(counts: readonly Map<string, unknown>[], areChecked: boolean): Column[] {
  const taken = new Set(COLUMNS.map(({ key }) => key));
  return distinct(counts.flatMap((one) => [...one.keys()])).sort().slice(0, MOST_COUNTS).map((name) => {
    const plain = name.toLowerCase().replace(/[^a-z\d]+/g, "_").slice(0, 100), isVerdict = VERDICTS.test(plain);
    // No keyword of SQL has a `_`, but for CURRENT_TIME and its kin.
    const isSafe = /^(?!count_|current_|total_time$|path_length$)[a-z]+\d*_/.test(plain) && !taken.has(plain) &&
      !(isVerdict && (areChecked || plain !== name));
    const wanted = isSafe ? plain : COUNT_PREFIX + plain;
    let key = wanted;
    for (let count = 2; taken.has(key); count++) key = `${wanted}_${count}`;
    taken.add(key);
    const valueOf = (_: Row, own: Map<string, unknown>): unknown =>
      Number.isFinite(own.get(name)) ? own.get(name) : null;
    return { key, type: isVerdict && isSafe ? "BOOLEAN" : "REAL", valueOf };
  });
}
