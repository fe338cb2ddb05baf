import { hostname } from "node:os";
import type { Evidence } from "../results/evidence_file.ts";
import type { Row } from "../results/row.ts";
import { canonicalJson, hashOf } from "../support/canonical.ts";
import { printable } from "../support/printable.ts";
import type { Outcome } from "./outcome.ts";
import type { Pool } from "./process/pool.ts";
import { type Run, runIdOf } from "./runs.ts";
import { lengthOf, shortened, type Verdict, verdictOn } from "./verdict.ts";

const LONGEST_REASON = 600;

/** A row, and the path or proof that it returned. */
export interface Entry extends Evidence {
  readonly row: Row;
}

/** Does a run, and judges its outcomes. `seconds` is what it took, without a worker's start and warm-up. */
export async function entriesOf(
  run: Run,
  pool: Pool,
  shorten: boolean,
): Promise<{ entries: Entry[]; seconds: number }> {
  const { scene, faults } = run.stage, asked = run.queries.filter((query) => faults[query] === undefined);
  const { outcomes, seconds } = asked.length > 0 ? await pool.serve(run, asked) : { outcomes: [], seconds: 0 };
  const began = performance.now();
  let turn = 0;
  const entries = run.queries.map((query) => {
    if (faults[query] !== undefined) {
      return entryOf(run, query, { status: "invalid-query", reason: faults[query] }, {}, false);
    }
    const outcome = outcomes[turn++]!;
    return entryOf(run, query, verdictOn(outcome, scene, scene.queries[query]!, run.limits), outcome, shorten);
  });
  return { entries, seconds: seconds + (performance.now() - began) / 1000 };
}

function entryOf(run: Run, query: number, verdict: Verdict, outcome: Partial<Outcome>, shorten: boolean): Entry {
  const { scene, scale } = run.stage, { status, path, proof, reason } = verdict;
  const solution = status === "solved" ? path : undefined;
  const shorter = solution && shorten ? shortened(solution, scene, scene.queries[query]!, run.seed) : undefined;
  const row: Row = {
    run_id: runIdOf(run, query),
    scene: scene.name,
    query,
    robot_scale: scale,
    label: run.planner.label,
    planner: run.planner.planner,
    params: run.paramsJson,
    phase: run.phase,
    seed: run.seed,
    status,
    time_s: rounded(outcome.time_s, 9),
    work: outcome.work ?? null,
    path_length: solution ? lengthOf(solution, scene) : null,
    path_hash: path ? hashOf("p", JSON.stringify(path)) : null,
    preprocessing_s: rounded(outcome.preprocessing_s, 9),
    query_s: rounded(outcome.query_s, 9),
    wall_s: rounded(outcome.wall_s ?? outcome.time_s, 9),
    cpu_s: rounded(outcome.cpu_s, 6),
    peak_memory_mb: rounded(outcome.peak_memory_mb, 1),
    shortened_length: shorter ? lengthOf(shorter.path, scene) : null,
    shortening_s: rounded(shorter?.seconds, 9),
    reason: reason ? printable(reason.replace(/\s+/g, " ").trim().slice(0, LONGEST_REASON)).toWellFormed() : null,
    host: hostname(),
    counts: canonicalJson(outcome.counts ?? {}),
  };
  return { row, path, proof };
}

function rounded(value: number | undefined, decimals: number): number | null {
  return Number.isFinite(value) ? Number(value!.toFixed(decimals)) : null;
}
