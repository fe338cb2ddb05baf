import { isFinished } from "../../results/manifest.ts";
import { remarksOn } from "../../results/ompl/remarks.ts";
import { MINIMUM_RUNS, runsForUpperEnd } from "../../stats/quantile.ts";
import { distinct, groups } from "../../support/lists.ts";
import { counted } from "../../support/printable.ts";
import { duration, listed, percent } from "../format.ts";
import { type Markup, markup } from "../markup.ts";
import type { Source } from "../study/sources.ts";
import type { Problem, Study } from "../study/study.ts";

/** What makes figures of two benches unlike, by what to call it. A log does not say all of them. */
const CONDITIONS: Record<string, (source: Source) => string[]> = {
  "machines": ({ manifest }) =>
    manifest.benches.map(({ cpu, cores, host }) => [host, cpu, cores && `${cores} cores`].filter(Boolean).join(", ")),
  "versions of Deno": ({ manifest }) => manifest.imported ? [] : manifest.benches.map(({ deno }) => deno),
  "numbers of jobs": ({ manifest }) => manifest.imported ? [] : manifest.benches.map(({ jobs }) => String(jobs)),
  "time limits": ({ manifest }) => [duration(manifest.spec.time_limit)],
  "memory limits": ({ manifest }) =>
    (manifest.imported ?? [manifest.spec]).map(({ memory_limit }) => memory_limit ? `${memory_limit} MB` : "none"),
  "work limits": ({ manifest }) => [
    distinct(manifest.spec.planners.map(({ work_limit }) => work_limit ?? "none")).sort().join(" and "),
  ],
  "settings of share_roadmap": ({ manifest }) => [String(manifest.spec.share_roadmap)],
};

/** What a reader must know before trusting the figures. Nothing if all is in order. */
export function cautions(study: Study): Markup | undefined {
  const all = [...ofLogs(study), ...differences(study), ...gaps(study), ...weaknesses(study)];
  if (all.length === 0) return undefined;
  return markup`<div class="notice" role="note">${
    all.map(([head, rest]) => markup`<p><b>${head}</b> ${rest}</p>`)
  }</div>`;
}

type Caution = readonly [head: string, rest: string];

function* ofLogs({ sources, problems }: Study): Generator<Caution> {
  for (const { head, rest } of remarksOn(...sources)) yield [head, rest];
  const matched = problems.filter(({ outcomes }) =>
    outcomes.some(({ source }) => source.manifest.imported) && isOfSeveralSources(outcomes)
  );
  if (matched.length === 0) return;
  const names = listed(distinct(matched.map(({ scene }) => scene.name)));
  yield ["Matched by name alone:", `${names}. A log can't show that its problem is the same as another source's.`];
}

function isOfSeveralSources(outcomes: Problem["outcomes"]): boolean {
  return outcomes.some(({ source }) => source !== outcomes[0]!.source);
}

function* differences({ sources, share, problems }: Study): Generator<Caution> {
  const each = (valuesOf: (source: Source) => string[]): string =>
    sources.filter((one) => valuesOf(one).length > 0).map((one) =>
      `${sources.length > 1 ? `${one.name}: ` : ""}${listed(distinct(valuesOf(one)))}`
    )
      .join("; ");
  for (const [what, valuesOf] of Object.entries(CONDITIONS)) {
    if (distinct(sources.flatMap(valuesOf)).length < 2 || (what === "machines" && isOneCluster(sources))) continue;
    yield [`Warning: the ${what} differ,`, `so the figures are not strictly comparable (${each(valuesOf)}).`];
  }
  if (sources.some(({ manifest }) => manifest.spec.required_success !== share)) {
    const shares = each(({ manifest }) => [percent(manifest.spec.required_success)]);
    yield ["Warning: the required success differs", `(${shares}). All figures here are for ${percent(share)}.`];
  }
  const edited = groups(problems, ({ outcomes }) => outcomes[0]!.rows[0]!.scene)
    .filter((some) => distinct(some.map(({ scene }) => scene)).length > 1)
    .map(([problem]) => problem!.outcomes[0]!.rows[0]!.scene);
  if (edited.length > 0) yield ["Warning: scenes of one name differ,", `and are shown apart: ${listed(edited)}.`];
  if (problems.some(({ outcomes }) => isOfSeveralSources(outcomes))) {
    yield ["The sources were not interleaved.", "A machine's drift between benches is in no interval."];
  }
}

/** Each shard ran every configuration, so hosts with one kind of processor favour none. */
function isOneCluster([source, other]: readonly Source[]): boolean {
  const { benches, imported } = source!.manifest;
  return !other && !imported && distinct(benches.map(({ cpu }) => cpu)).length === 1;
}

function* gaps({ sources }: Study): Generator<Caution> {
  for (const { name, manifest, rows } of sources) {
    if (!isFinished(manifest)) {
      yield [`The bench ${name} did not finish.`, "The figures are of the runs so far; the same command resumes it."];
    }
    if (manifest.shard) {
      const { index, count } = manifest.shard;
      yield [`${name} is shard ${index}/${count} alone.`, "The figures are of its seeds; merge joins the shards."];
    }
    const invalid = rows.filter((row) => row.status === "invalid-query" && row.phase === "measure");
    if (invalid.length === 0) continue;
    const where = listed(distinct(invalid.map((row) => `${row.scene} at scale ${row.robot_scale}`)).sort());
    const head = `Left out of every figure: ${counted(invalid.length, "run")}`;
    yield [head, `in which the scaled robot collides at the start or goal (${where}).`];
  }
}

function* weaknesses({ problems, share, t80, baseline }: Study): Generator<Caution> {
  const enough = runsForUpperEnd(share), runs = problems.flatMap(({ outcomes }) => outcomes.map((o) => o.rows.length));
  if (enough < Infinity && runs.some((count) => count >= MINIMUM_RUNS && count < enough)) {
    yield [`With fewer than ${enough} runs,`, `the interval of a ${t80} has no upper end. Add seeds to settle more.`];
  }
  const stopped = problems.filter(({ baseline }) =>
    baseline?.t80?.value === Infinity && baseline.rows.some((row) => row.status === "unsolved")
  );
  if (stopped.length > 0) {
    const where = listed(stopped.map(({ name }) => name));
    yield [
      `The baseline ${baseline!.name} gave up before the time limit`,
      `on ${where}. A larger budget might do better.`,
    ];
  }
}
