import type { Estimate } from "../../stats/estimate.ts";
import type { Results } from "../results.ts";
import type { Row, Status } from "../row.ts";
import type { Case } from "./cases.ts";

/** What can fail the gate, besides a fault. */
export const GATES = ["success", "work", "time"] as const;

/** One of `GATES`. */
export type Gate = typeof GATES[number];

/** What is compared, the gravest first. */
export const MEASURES = [...GATES, "path_length"] as const;

/** One of `MEASURES`. */
export type Measure = typeof MEASURES[number];

/** The rise in work or time that is let pass, as a share. */
export const DEFAULT_THRESHOLD = 0.1;

/** `same` is the same on every seed; `within-threshold` is a significant change that is too small to count. */
export type Verdict = "worse" | "too-few-runs" | "better" | "within-threshold" | "within-noise" | "same";

/** What became of one measure. */
export interface Change {
  readonly measure: Measure;
  /** The success rate, or else the median, with failures as infinite. That of a path's length is over the paths. */
  readonly before: number;
  readonly after: number;
  /** For success the difference of the rates, and otherwise the ratio less 1: so 0 is no change. */
  readonly change: Estimate;
  /** One-sided, for a change for the worse. */
  readonly p: number;
  readonly verdict: Verdict;
  /** Whether `worse` fails the gate. */
  readonly isGated: boolean;
  /** Whether the machine's drift between the two benches could have made it. */
  readonly isOpenToDrift: boolean;
  /** With `too-few-runs`: about how many a side would tell. */
  readonly runsNeeded?: number;
  /** The new run that fared worst beside its old self. */
  readonly witness?: Row;
  /** If it is `worse` by some seeds alone: the geometric mean of the ratios, less 1. */
  readonly meanChange?: number;
}

/** A configuration on a problem, on both sides. */
export interface Line {
  readonly before: Case;
  readonly after: Case;
  /** Without the measures that a side lacks. */
  readonly changes: readonly Change[];
}

/** New runs of one configuration on one problem that went wrong in one way. */
export interface Fault {
  readonly status: Status;
  readonly rows: readonly Row[];
}

/** Something that a reader must know, and that is no change in a figure. */
export interface Note {
  readonly kind:
    | "vanished"
    | "added"
    | "scene"
    | "limit"
    | "params"
    | "seeds"
    | "machine"
    | "unfinished"
    | "missing"
    | "log";
  readonly text: string;
}

/** Two results, side by side. */
export interface Comparison {
  readonly before: Results;
  readonly after: Results;
  readonly outcome: "pass" | "fail" | "nothing-to-compare";
  readonly isInterleaved: boolean;
  readonly gates: readonly Gate[];
  readonly threshold: number;
  /** The p-value that a gated change had to reach, given how many there are. */
  readonly level: number;
  /** The worst first. */
  readonly lines: readonly Line[];
  readonly faults: readonly Fault[];
  readonly notes: readonly Note[];
}

/** Whether a change fails the gate. */
export function isRegression({ verdict, isGated }: Change): boolean {
  return verdict === "worse" && isGated;
}
