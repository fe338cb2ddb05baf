/** One OMPL benchmark log: the runs of some planners on one problem. Values are as the file spells them. */
export interface Log {
  /** As in "OMPL". */
  readonly library: string;
  /** It may be empty. */
  readonly version: string;
  readonly experiment: string;
  readonly properties: readonly (Property & { readonly value: string })[];
  readonly host: string;
  readonly started: string;
  /** Free text on the problem. */
  readonly setup: string;
  /** Free text on the machine. */
  readonly machine: string;
  readonly seed: string | undefined;
  /** Seconds for one run. */
  readonly timeLimit: number;
  /** Megabytes for one run, if there was a limit. */
  readonly memoryLimit: number | undefined;
  /** What all runs took together. */
  readonly seconds: number;
  /** For a property of the type ENUM, the meaning of each value from 0. */
  readonly enums: ReadonlyMap<string, readonly string[]>;
  readonly planners: readonly LoggedPlanner[];
}

/** One configuration of a planner. Several may have one name. */
export interface LoggedPlanner {
  readonly name: string;
  /** Its "common properties". */
  readonly settings: Readonly<Record<string, string>>;
  readonly columns: readonly Property[];
  /** For each run, a value for each column. */
  readonly runs: readonly (readonly string[])[];
  /** Where its first run stands, if it was read from a file. */
  readonly line?: number;
}

/** A name, and a type of SQL's. */
export interface Property {
  readonly name: string;
  readonly type: string;
}

/** OMPL's statuses, by their codes. A database keeps the words of the first log that it is given. */
export const OMPL_STATUSES = [
  "Unknown status",
  "Invalid start",
  "Invalid goal",
  "Unrecognized goal type",
  "Timeout",
  "Approximate solution",
  "Exact solution",
  "Crash",
  "Abort",
  "Infeasible",
] as const;

/** One of OMPL's statuses. */
export type OmplStatus = typeof OMPL_STATUSES[number];

/** A property's name as OMPL's database has it, where neither case nor the choice of a space or `_` matters. */
export function columnKey(name: string): string {
  return name.trim().toLowerCase().replace(/\s+/g, "_");
}
