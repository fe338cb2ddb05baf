import { isApproximate } from "../../results/ompl/remarks.ts";
import { hasValidPath, isSuccess, type Row, type Status } from "../../results/row.ts";
import { counted } from "../../support/printable.ts";
import type { Problem } from "./study.ts";

/** Why a run counts as failed. A claim of no path is `wrong-no-path` where another run found one. Only logs have `approximate`. */
export type Failure = Exclude<Status, "solved" | "no-path" | "invalid-query"> | "wrong-no-path" | "approximate";

/** The nouns for one and for many. Those that raise an alarm come first. */
const NOUNS: Record<Failure, readonly [string, string]> = {
  "invalid-path": ["invalid path", "invalid paths"],
  "invalid-proof": ["invalid proof", "invalid proofs"],
  "wrong-no-path": ["false claim of no path", "false claims of no path"],
  "crashed": ["crash", "crashes"],
  "out-of-memory": ["out of memory", "out of memory"],
  "approximate": ["approximate solution", "approximate solutions"],
  "timeout": ["timeout", "timeouts"],
  "unsolved": ["gave up", "gave up"],
  "claimed-no-path": ["unproved claim of no path", "unproved claims of no path"],
};

/** The rows that failed in one way. */
export interface Failures {
  readonly kind: Failure;
  readonly rows: readonly Row[];
  /** As in "3 timeouts". */
  readonly text: string;
  /** Whether they are a planner's faults, and not only a want of time or budget. */
  readonly isAlarming: boolean;
}

/** Whether any run found a valid path. */
export function hasPath({ outcomes }: Problem): boolean {
  return outcomes.some(({ rows }) => rows.some(hasValidPath));
}

/** The failures among some rows of a problem, the gravest first. */
export function failuresOf(rows: readonly Row[], pathExists: boolean): Failures[] {
  const byKind = Map.groupBy(rows, (row): string | undefined => {
    const { status } = row;
    if (pathExists && (status === "no-path" || status === "claimed-no-path")) return "wrong-no-path";
    return isSuccess(status) ? undefined : isApproximate(row) ? "approximate" : status;
  });
  return (Object.keys(NOUNS) as Failure[]).filter((kind) => byKind.has(kind)).map((kind) => ({
    kind,
    rows: byKind.get(kind)!,
    text: failureText(kind, byKind.get(kind)!.length),
    isAlarming: !["approximate", "timeout", "unsolved", "claimed-no-path"].includes(kind),
  }));
}

/** As in "3 timeouts". */
export function failureText(kind: Failure, count: number): string {
  return counted(count, ...NOUNS[kind]);
}
