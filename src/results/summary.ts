import type { Phase, Status } from "./row.ts";

/**
 * The figures of one configuration on one query: a line of `summary.csv`. Intervals are at 95%. A time that was not
 * reached is `Infinity`, and a figure that too few runs cannot give is `null`; the file has an empty cell for both.
 */
export interface Summary extends Readonly<Record<StatusColumn, number>> {
  readonly scene: string;
  readonly query: number;
  readonly robot_scale: number;
  readonly label: string;
  readonly planner: string;
  readonly params: string;
  readonly phase: Phase;
  /** Without the `invalid-query` rows, so it may be 0. */
  readonly runs: number;
  /** The successes: `solved` and `no-path`. */
  readonly solved: number;
  readonly success_rate: number | null;
  readonly success_low: number | null;
  readonly success_high: number | null;
  /** At the spec's `required_success`, whatever that is. */
  readonly t80_s: number | null;
  readonly t80_low_s: number | null;
  readonly t80_high_s: number | null;
  readonly median_s: number | null;
  readonly median_low_s: number | null;
  readonly median_high_s: number | null;
  /** Over all runs. One that never finished preprocessing counts as infinite. */
  readonly median_preprocessing_s: number | null;
  /** The work to succeed, with failures as infinite. */
  readonly median_work: number | null;
  /** Over the runs that found a path, as are the next two. */
  readonly median_query_s: number | null;
  readonly median_path_length: number | null;
  readonly median_shortened_length: number | null;
  readonly peak_memory_mb: number | null;
  /** The runs that said there is no path, though some run in the folder found one. */
  readonly wrong_no_path: number;
}

/** The column that counts the rows of each status but `solved`. */
export const STATUS_COLUMNS = {
  "no-path": "no_path",
  "claimed-no-path": "claimed_no_path",
  "unsolved": "unsolved",
  "timeout": "timeout",
  "invalid-path": "invalid_path",
  "invalid-proof": "invalid_proof",
  "crashed": "crashed",
  "out-of-memory": "out_of_memory",
  "invalid-query": "invalid_query",
} as const satisfies Record<Exclude<Status, "solved">, string>;

type StatusColumn = typeof STATUS_COLUMNS[keyof typeof STATUS_COLUMNS];
