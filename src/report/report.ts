import { isForeign } from "../results/comparison/cases.ts";
import type { Results } from "../results/results.ts";
import { distinct, total } from "../support/lists.ts";
import { counted } from "../support/printable.ts";
import { sectionsOf } from "./contents.ts";
import { duration, listed } from "./format.ts";
import { markup } from "./markup.ts";
import { pageHtml } from "./page.ts";
import { type Study, studyOf } from "./study/study.ts";

/** How to make a report. */
export interface ReportOptions {
  /** The label that speed-ups are taken over. By default the first PRM, or else the first label. */
  readonly baseline?: string;
}

/**
 * A report of one or more results folders, as one HTML page that loads nothing and has no script. The same results
 * give the same text.
 * @throws InputError if the baseline is not in the results.
 */
export function renderReport(sources: readonly Results[], { baseline }: ReportOptions = {}): string {
  const study = studyOf(sources, baseline);
  return pageHtml({
    title: study.title,
    facts: scopeOf(study),
    sections: sectionsOf(study),
    elsewhere: markup`<code>report --export DIR</code> writes every figure.`,
  });
}

function scopeOf({ sources, entrants, configurations, problems }: Study): string[] {
  const specs = sources.map(({ manifest }) => manifest.spec), scenes = distinct(problems.map(({ scene }) => scene));
  const days = distinct(sources.flatMap(({ manifest }) => manifest.benches.map(({ started }) => started.slice(0, 10))))
    .filter(Boolean);
  const sizeOf = (source: Results): string => {
    const { length } = source.manifest.spec.seeds;
    return isForeign(source) ? `${counted(length, "run")} each` : counted(length, "seed");
  };
  return [
    counted(entrants.length, "planner") +
    (configurations.length > entrants.length ? ` in ${counted(configurations.length, "configuration")}` : ""),
    counted(scenes.length, "scene") +
    (problems.length > scenes.length ? ` with ${counted(problems.length, "problem")}` : ""),
    listed(distinct(sources.map(sizeOf))),
    `limit ${listed(distinct(specs.map(({ time_limit }) => duration(time_limit))))}`,
    counted(total(problems, ({ outcomes }) => total(outcomes, ({ rows }) => rows.length)), "run"),
    distinct([days.sort()[0], days.at(-1)]).join(" to "),
  ].filter(Boolean);
}
