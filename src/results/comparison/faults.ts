import { groups } from "../../support/lists.ts";
import type { Results } from "../results.ts";
import type { Row, Status } from "../row.ts";
import { caseKey } from "./cases.ts";
import type { Fault } from "./comparison.ts";
import type { Match } from "./match.ts";

/** These need no statistics: one is too many. */
const FAULTS: readonly Status[] = ["invalid-path", "invalid-proof", "crashed"];

/**
 * The faults that are new: the old run of that seed did not end so. Where the old side lacks the seed, a fault is new
 * unless the old case had a larger share of its kind, or as large. Tuning's runs count too, as do those of a new case.
 */
export function newFaults(matches: readonly Match[], before: Results, after: Results): Fault[] {
  const oldKeys = new Map(matches.map((match) => [caseKey(match.after), caseKey(match.before)]));
  const oldRows = Map.groupBy(before.rows, (row) => row.phase + caseKey(row));
  return groups(after.rows, (row) => row.phase + caseKey(row)).flatMap((news) => {
    const key = caseKey(news[0]!), olds = oldRows.get(news[0]!.phase + (oldKeys.get(key) ?? key)) ?? [];
    const oldStatuses = new Map(olds.map(({ seed, status }) => [seed, status]));
    return FAULTS.flatMap((status) => {
      const shareIn = (rows: readonly Row[]): number =>
        rows.filter((row) => row.status === status).length / Math.max(1, rows.length);
      const hasGrown = shareIn(news) > shareIn(olds);
      const rows = news.filter((row) =>
        row.status === status && (oldStatuses.has(row.seed) ? oldStatuses.get(row.seed) !== status : hasGrown)
      );
      return rows.length > 0 ? [{ status, rows: rows.sort((a, b) => a.seed - b.seed) }] : [];
    });
  });
}
