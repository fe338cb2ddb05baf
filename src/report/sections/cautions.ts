import { MINIMUM_RUNS, runsForUpperEnd } from "../../stats/quantile.ts";
import { distinct, groups } from "../../support/lists.ts";
import { counted } from "../../support/printable.ts";
import { duration, listed, percent } from "../format.ts";
import { type Markup, markup } from "../markup.ts";
import type { Source } from "../study/sources.ts";
import type { Study } from "../study/study.ts";

/** What makes figures of two benches unlike, by what to call it. */
const CONDITIONS: Record<string, (source: Source) => string[]> = {
  "machines": ({ manifest }) => manifest.benches.map(({ cpu, cores, host }) => `${host}, ${cpu}, ${cores} cores`),
  "versions of Deno": ({ manifest }) => manifest.benches.map(({ deno }) => deno),
  "numbers of jobs": ({ manifest }) => manifest.benches.map(({ jobs }) => String(jobs)),
  "time limits": ({ manifest }) => [duration(manifest.spec.time_limit)],
  "memory limits": ({ manifest }) => [`${manifest.spec.memory_limit} MB`],
  "work limits": ({ manifest }) => [
    distinct(manifest.spec.planners.map(({ work_limit }) => work_limit ?? "none")).sort().join(" and "),
  ],
  "settings of share_roadmap": ({ manifest }) => [String(manifest.spec.share_roadmap)],
};

/** What a reader must know before trusting the figures. Nothing if all is in order. */
export function cautions(study: Study): Markup | undefined {
  const all = [...differences(study), ...gaps(study), ...weaknesses(study)];
  if (all.length === 0) return undefined;
  return markup`<div class="notice" role="note">${
    all.map(([head, rest]) => markup`<p><b>${head}</b> ${rest}</p>`)
  }</div>`;
}

type Caution = readonly [head: string, rest: string];

function* differences({ sources, share, problems }: Study): Generator<Caution> {
  const each = (valuesOf: (source: Source) => string[]): string =>
    sources.map((one) => `${sources.length > 1 ? `${one.name}: ` : ""}${distinct(valuesOf(one)).join(" and ")}`)
      .join("; ");
  for (const [what, valuesOf] of Object.entries(CONDITIONS)) {
    if (distinct(sources.flatMap(valuesOf)).length < 2) continue;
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
  if (problems.some(({ outcomes }) => outcomes.some(({ source }) => source !== outcomes[0]!.source))) {
    yield ["The sources were not interleaved.", "A machine's drift between benches is in no interval."];
  }
}

function* gaps({ sources }: Study): Generator<Caution> {
  for (const { name, manifest, rows } of sources) {
    if (manifest.benches.at(-1)?.finished === null) {
      yield [`The bench ${name} did not finish.`, "The figures are of the runs so far; the same command resumes it."];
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
