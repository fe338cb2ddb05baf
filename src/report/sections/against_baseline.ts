import { ascending, groups, total } from "../../support/lists.ts";
import { counted } from "../../support/printable.ts";
import { listed, percent, ratio, ratioInterval, whole } from "../format.ts";
import { type Content, markup } from "../markup.ts";
import { type Comparison, DOUBTS, hasReached, ranked, VERDICTS } from "../study/outcome.ts";
import { bestOfEachLabel } from "../study/standings.ts";
import { among, type Problem, problemNoun, type Study } from "../study/study.ts";

/** More would push the table off the first screen. */
const MOST_SENTENCES = 4;

interface Meeting {
  readonly problem: Problem;
  readonly found: Comparison;
}

/** A sentence on each planner against the baseline, those nearest to the fastest first. */
export function againstBaseline(study: Study): Content[] {
  const pairings = study.problems.flatMap((problem) => {
    const least = ranked(problem.outcomes)[0]!.t80?.value ?? Infinity, own = problem.baseline?.configuration.entrant;
    const others = bestOfEachLabel(problem).filter(({ configuration, t80 }) =>
      own && t80 && configuration.entrant !== own
    );
    return others.map((outcome) => {
      const merit = hasReached(outcome) ? least / outcome.t80.value || 1 : 0;
      return { problem, outcome, merit, found: problem.speedUps.get(outcome) };
    }).filter(({ found }) => found || problem.baseline!.t80);
  });
  const rivals = groups(pairings, ({ outcome }) => outcome.configuration.entrant)
    .sort((a, b) => total(b, ({ merit }) => merit) - total(a, ({ merit }) => merit));
  const sentences: Content[] = rivals.slice(0, MOST_SENTENCES).map((all) => {
    const { name, swept } = all[0]!.outcome.configuration.entrant;
    const meetings = all.flatMap(({ problem, found }) => found ? [{ problem, found }] : []);
    const failed = all.filter(({ found }) => !found).map(({ problem }) => problem.name);
    const goal = `${percent(study.share)} on ${
      failed.length > 2 ? counted(failed.length, problemNoun(study)) : listed(failed)
    }`;
    if (meetings.length === 0) {
      return markup`<b>${name}</b> did not reach ${goal}, and nor did ${study.baseline!.name}.`;
    }
    const neither = failed.length > 0 && ` Neither reached ${goal}.`;
    return markup`<b>${name}</b>${swept.length > 0 && ", at its best,"} ${record(study, meetings)}.${neither}`;
  });
  const rest = rivals.length - MOST_SENTENCES;
  return rest > 0 ? [...sentences, `For ${counted(rest, "more planner")}, see the table.`] : sentences;
}

/** As in "is 4× to 27× faster than prm on 3 of 4 scenes and is within the noise on door". */
function record(study: Study, meetings: readonly Meeting[]): string {
  const { name, configurations } = study.baseline!, baseline = configurations.length > 1 ? `the best ${name}` : name;
  const kinds = VERDICTS.flatMap((verdict) =>
    groups(
      meetings.filter(({ found }) => found.verdict === verdict),
      ({ found }) => verdict === "within the noise" || sideOf(found),
    )
  );
  return listed(
    kinds.map((some, i) => {
      const { problem, found: { verdict, relation } } = some[0]!, all = some.map(({ found }) => found);
      const count = i === 0 ? among(study, some.length) : whole(some.length);
      const where = `on ${some.length === 1 ? problem.name : count}`;
      const versus = (word: string): string => i === 0 ? ` ${word} ${baseline}` : "";
      if (verdict === "within the noise") return `is ${verdict}${versus("of")} ${where}`;
      const side = sideOf(all[0]!), sizes = side === "faster" ? all : all.map(inverse);
      const claim = `${range(sizes)} ${side}${versus("than")} ${where}`;
      if (verdict !== "faster" && verdict !== "slower") return `seems ${claim} (not settled: ${DOUBTS[verdict]})`;
      const interval = some.length === 1 && relation === "equal" ? ` (95% interval ${ratioInterval(sizes[0]!)})` : "";
      return `is ${claim}${interval}`;
    }),
    kinds.length,
  );
}

function sideOf({ value, relation }: Comparison): "faster" | "slower" {
  return value > 1 || (value === 1 && relation !== "less-than") ? "faster" : "slower";
}

function range(comparisons: readonly Comparison[]): string {
  const sorted = comparisons.toSorted((a, b) => ascending(a.value, b.value));
  const [least, most] = [sorted[0]!, sorted.at(-1)!].map(({ value, relation }) => ratio(value, relation)) as [
    string,
    string,
  ];
  const isBound = sorted[0]!.relation === "more-than" && sorted.every(({ relation }) => relation !== "less-than");
  return least === most || isBound ? least : `${least} to ${most}`;
}

function inverse({ value, low, high, relation, verdict }: Comparison): Comparison {
  const mirror = { "equal": "equal", "more-than": "less-than", "less-than": "more-than" } as const;
  return { value: 1 / value, low: 1 / high, high: 1 / low, relation: mirror[relation], verdict };
}
