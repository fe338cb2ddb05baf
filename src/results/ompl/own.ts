// What our logs hold beyond OMPL's own properties, so that they come back as the results that they were.
import { z } from "zod";
import { InputError } from "../../support/input_error.ts";
import type { Row } from "../row.ts";
import type { Log } from "./log.ts";

/** The first word of our logs. */
export const LIBRARY = "mms-bench";

/** The ENUM that holds a run's status in our terms. */
export const OWN_STATUS = "mms_status";

/** Stands before the name of a planner's count that could be taken for a word of SQL, or for another property. */
export const COUNT_PREFIX = "count_";

/** The columns of a row that a log holds as numbers. The first five have the names that OMPL gives them. */
export const FIGURES = {
  time_s: "time",
  peak_memory_mb: "memory",
  path_length: "solution_length",
  shortened_length: "simplified_solution_length",
  shortening_s: "simplification_time",
  work: "work",
  preprocessing_s: "preprocessing_time",
  query_s: "query_time",
  wall_s: "wall_time",
  cpu_s: "cpu_time",
} as const satisfies Partial<Record<keyof Row, string>>;

/** The columns that it holds as text, under their own names. */
export const TEXTS = ["run_id", "path_hash", "reason", "host"] as const;

/** A log does not say how many queries its scene has. */
export const MOST_QUERIES = 1_000_000;

const ORIGIN = z.object({
  name: z.string(),
  scene: z.string().max(2000).regex(/\S/),
  query: z.int().min(0).lt(MOST_QUERIES),
  robot_scale: z.number().positive(),
  required_success: z.number().positive().max(1),
  share_roadmap: z.boolean(),
  /** Whether its runs were themselves imported, so that their seeds are only numbers. */
  numbered: z.boolean(),
  commit: z.string().nullable(),
  commit_date: z.string().nullable(),
  dirty: z.boolean().nullable(),
  /** By a planner's name in the log. */
  planners: z.array(z.object({
    name: z.string(),
    label: z.string().max(2000).regex(/\S/),
    planner: z.string().regex(/\S/),
    params: z.record(z.string(), z.union([z.number(), z.string(), z.boolean()])),
    work_limit: z.number().nullable(),
  })),
});

/** The part of a spec that one of our logs was made from. It stands in the log's setup, as JSON. */
export type Origin = z.output<typeof ORIGIN>;

/** @throws InputError if the log is ours, and its origin is damaged. */
export function originOf({ library, setup }: Log, file: string): Origin | undefined {
  // Another program may have written our name, and a setup of its own.
  if (library !== LIBRARY || !setup.trimStart().startsWith("{")) return undefined;
  try {
    return ORIGIN.parse(JSON.parse(setup));
  } catch {
    throw new InputError(`${file}: the JSON between "<<<|" and "|>>>" is damaged; delete it, or export the log again`);
  }
}
