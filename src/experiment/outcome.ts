import type { Counts } from "../planners/planner.ts";

/** What one run may spend. */
export interface Limits {
  /** In seconds. */
  readonly time_limit: number;
  readonly work_limit: number | null;
}

/** What came of putting one query to a planner, before the harness has judged it. */
export interface Outcome {
  /** What the planner said, or what befell it. */
  readonly claim: "solved" | "no-path" | "unsolved" | "timeout" | "crashed" | "out-of-memory";
  /** As the planner gave it, so it may be anything. */
  readonly path?: unknown;
  /** Likewise. */
  readonly proof?: unknown;
  /** From the start of the run, as are `work`, `wall_s` and `cpu_s`. */
  readonly time_s: number;
  readonly work?: number;
  readonly preprocessing_s?: number;
  readonly query_s?: number;
  /** Where it is not `time_s`. */
  readonly wall_s?: number;
  readonly cpu_s?: number;
  readonly peak_memory_mb?: number;
  readonly reason?: string;
  readonly counts?: Counts;
  /** All keys of a command's answer, also those that mean nothing to us. */
  readonly keys?: readonly string[];
}

/** The finite numbers among a planner's tallies. */
export function countsIn(counts: unknown): Counts {
  return Object.fromEntries(Object.entries(counts ?? {}).filter(([, count]) => Number.isFinite(count)));
}
