import { distinct, groups, total } from "../../support/lists.ts";
import { counted } from "../../support/printable.ts";
import { listed } from "../format.ts";
import { type Markup, markup } from "../markup.ts";
import { failuresOf, failureText, hasPath } from "../study/failures.ts";
import type { Study } from "../study/study.ts";

const MOST_ITEMS = 6;
const LONGEST_REASON = 200;

/** The crashes and wrong answers, those of tuning too, each kind with a run to replay. Nothing if there are none. */
export function alarms({ problems, sources }: Study): Markup | undefined {
  const measured = problems.flatMap((problem) => {
    const pathExists = hasPath(problem);
    return problem.outcomes.flatMap(({ rows, configuration, source }) =>
      failuresOf(rows, pathExists).map((some) => (
        { ...some, who: configuration.entrant.name, where: problem.name, isLogged: !!source.manifest.imported }
      ))
    );
  });
  const tuning = sources.flatMap(({ rows, manifest }) => {
    const tried = rows.filter((row) => row.phase === "tune").sort((a, b) => a.run_id < b.run_id ? -1 : 1);
    const byPlace = Map.groupBy(tried, (row) => JSON.stringify([row.label, row.scene]));
    return manifest.spec.planners.flatMap(({ label, scenes }) =>
      scenes.flatMap((where) =>
        failuresOf(byPlace.get(JSON.stringify([label, where])) ?? [], false)
          .map((some) => ({ ...some, who: `${label}, in tuning`, where, isLogged: false }))
      )
    );
  });
  const faults = [...measured, ...tuning].filter(({ isAlarming }) => isAlarming);
  if (faults.length === 0) return undefined;

  const tally = (some: typeof faults): string => failureText(some[0]!.kind, total(some, ({ rows }) => rows.length));
  const items = groups(faults, ({ who, kind }) => `${kind} ${who}`).map((some) => {
    const { who, rows, isLogged } = some[0]!, { run_id, seed, reason } = rows[0]!;
    const cause = reason && (reason.length > LONGEST_REASON ? `${reason.slice(0, LONGEST_REASON)}…` : reason);
    return markup`<li><b>${who}</b>: ${tally(some)} on ${listed(distinct(some.map(({ where }) => where)), 3)}.
      Run ${isLogged ? seed : markup`<code>${run_id}</code>`}${cause ? markup`: <q>${cause}</q>` : " is one."}</li>`;
  });
  const rest = items.length - MOST_ITEMS, kinds = groups(faults, ({ kind }) => kind).map(tally);
  return markup`<div class="notice grave" role="note"><p><b>Some runs went wrong: ${listed(kinds, Infinity)}.</b></p>
    <ul>${items.slice(0, MOST_ITEMS)}${
    rest > 0 && markup`<li>${counted(rest, "more case")}: see the remarks in the table${
      faults.some(({ isLogged }) => !isLogged) && ", and runs.csv"
    }.</li>`
  }</ul></div>`;
}
