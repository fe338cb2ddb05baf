import { MINIMUM_RUNS } from "../../stats/quantile.ts";
import { counted } from "../../support/printable.ts";
import { duration, listed, percent, ratio, ratioInterval, whole } from "../format.ts";
import { ascending, groups, total } from "../lists.ts";
import { type Content, type Markup, markup } from "../markup.ts";
import { compared, type Comparison, hasReached, type Outcome, ranked, VERDICTS } from "../study/outcome.ts";
import { bestOfEachLabel } from "../study/standings.ts";
import { type Problem, problemNoun, type Study } from "../study/study.ts";

/** More would push the table off the first screen. */
const MOST_COMPARISONS = 4;

/** Why a difference that may be large is not settled. */
const DOUBTS = {
  "too few runs to tell": "there are too few runs",
  "left open by failures": "failed runs leave the interval open",
} as const;

/** Which planner, by how much, and how sure: in a few sentences. */
export function findings(study: Study): Markup {
  const reached = study.problems.filter(({ outcomes }) => outcomes.some(hasReached));
  if (reached.length === 0) return markup`<p class="lead">${withoutT80(study)}</p>`;
  const unreached = study.problems.filter(({ outcomes }) => outcomes.every((one) => one.t80?.value === Infinity));
  const isSwept = study.entrants.some(({ swept }) => swept.length > 0);
  const points = [
    ...againstBaseline(study),
    unreached.length > 0 && `No planner reached ${percent(study.share)} on ${listed(unreached.map((p) => p.name))}.`,
    isSwept && markup`The best of a sweep is chosen on the very runs that are shown, which flatters it.
      <code>tune</code> measures it again on fresh seeds.`,
  ].filter(Boolean);
  return markup`<p class="lead">${leaders(study, reached)}</p>${
    points.length > 0 && markup`<ul>${points.map((point) => markup`<li>${point}</li>`)}</ul>`
  }`;
}

function withoutT80({ problems, share, t80 }: Study): Content {
  const outcomes = problems.flatMap(({ outcomes }) => outcomes), runs = total(outcomes, ({ rows }) => rows.length);
  if (runs === 0) return markup`<b>Nothing was measured.</b>`;
  const tally = `${whole(total(outcomes, ({ successes }) => successes))} of ${counted(runs, "run")} succeeded.`;
  if (outcomes.some(({ t80 }) => t80)) return markup`<b>No planner reached ${percent(share)} success.</b> ${tally}`;
  return markup`<b>There are too few runs to rank planners:</b> a ${t80} takes ${MINIMUM_RUNS} seeds. ${tally}`;
}

/** Labels compete with their best configurations. A lone label's configurations compete with each other. */
function leaders(study: Study, reached: readonly Problem[]): Content {
  const { t80, share, problems, entrants } = study, byLabel = entrants.length > 1;
  const races = reached.map((problem) => {
    const [first, second] = ranked(byLabel ? bestOfEachLabel(problem) : problem.outcomes) as [Outcome, Outcome?];
    const name = byLabel && problems.length > 1 ? first.configuration.entrant.name : first.configuration.name;
    return { problem, name, first, second, verdict: second && compared(second, first, share)?.verdict };
  });
  const { problem, name, first, second, verdict } = races[0]!;
  if (problems.length === 1) {
    const time = `${duration(first.t80!.value)} on ${problem.name}`;
    if (!second) return markup`<b>${name}</b> has a ${t80} of ${time}.`;
    const next = `${second.configuration.name}${hasReached(second) ? ` (${duration(second.t80.value)})` : ""}`;
    const lead = `Its lead over ${next} is ${verdict === "faster" ? "beyond the noise" : doubt([verdict])}.`;
    return markup`<b>${name}</b> has the least ${t80}, ${time}. ${lead}`;
  }
  if (races.every(({ second }) => !second) && study.configurations.length === 1) {
    const times = races.map(({ first }) => first.t80!.value).sort(ascending);
    return markup`<b>${name}</b> reached ${percent(share)} success on ${among(study, races.length)}, with a ${t80} from
      ${duration(times[0]!)} to ${duration(times.at(-1)!)}.`;
  }
  const clear = (wins: typeof races): number => wins.filter(({ verdict }) => verdict === "faster").length;
  const winners = groups(races, ({ name }) => name).sort((a, b) => b.length - a.length || clear(b) - clear(a));
  return winners.slice(0, 3).map((wins, i) => {
    const sure = sureness(wins.map(({ second, verdict }) => second ? verdict : "alone"));
    if (i === 0) return markup`<b>${wins[0]!.name}</b> has the least ${t80} on ${among(study, wins.length)}${sure}.`;
    const place = wins.length === 1 ? wins[0]!.problem.name : whole(wins.length);
    return markup` <b>${wins[0]!.name}</b> has it on ${place}${sure}.`;
  });
}

/** As in "3 of 5 scenes". */
function among(study: Study, count: number): string {
  const { length } = study.problems, noun = problemNoun(study);
  if (count < length) return `${whole(count)} of ${counted(length, noun)}`;
  return length === 2 ? `both ${noun}s` : `all ${counted(length, noun)}`;
}

function sureness(verdicts: readonly (Comparison["verdict"] | "alone" | undefined)[]): string {
  const clear = verdicts.filter((verdict) => verdict === "faster").length;
  if (clear === verdicts.length) return `, by a lead beyond the noise${clear > 1 ? " on each" : ""}`;
  if (clear > 0) return `, by a lead beyond the noise on ${whole(clear)} of them`;
  if (verdicts.every((verdict) => verdict === "alone")) return ", where no other ran";
  return `, but its lead is ${doubt(verdicts)}`;
}

function doubt(verdicts: readonly (string | undefined)[]): string {
  if (verdicts.includes("within the noise")) return "within the noise";
  return `not settled: ${
    DOUBTS[verdicts.includes("left open by failures") ? "left open by failures" : "too few runs to tell"]
  }`;
}

interface Meeting {
  readonly problem: Problem;
  readonly found: Comparison;
}

function againstBaseline(study: Study): Content[] {
  const pairings = study.problems.flatMap((problem) => {
    const least = ranked(problem.outcomes)[0]!.t80?.value ?? Infinity, own = problem.baseline?.configuration.entrant;
    return bestOfEachLabel(problem).filter(({ configuration }) => own && configuration.entrant !== own).map(
      (outcome) => {
        const merit = hasReached(outcome) ? least / outcome.t80.value || 1 : 0;
        return { problem, outcome, merit, found: problem.speedUps.get(outcome) };
      },
    );
  });
  const rivals = groups(pairings, ({ outcome }) => outcome.configuration.entrant)
    .filter((all) => all.some(({ found }) => found))
    .sort((a, b) => total(b, ({ merit }) => merit) - total(a, ({ merit }) => merit));
  const points: Content[] = rivals.slice(0, MOST_COMPARISONS).map((all) => {
    const { name, swept } = all[0]!.outcome.configuration.entrant;
    const meetings = all.flatMap(({ problem, found }) => found ? [{ problem, found }] : []);
    const failed = all.filter(({ found, outcome }) => !found && outcome.t80?.value === Infinity).map((one) =>
      one.problem.name
    );
    const where = failed.length > 2 ? counted(failed.length, problemNoun(study)) : listed(failed);
    return markup`<b>${name}</b>${swept.length > 0 && ", at its best,"} ${record(study, meetings)}.${
      failed.length > 0 && ` Neither reached ${percent(study.share)} on ${where}.`
    }`;
  });
  const rest = rivals.length - MOST_COMPARISONS;
  return rest > 0 ? [...points, `For ${counted(rest, "more planner")}, see the table.`] : points;
}

/** As in "is 4× to 27× faster than prm on 3 of 4 scenes and within the noise on door". */
function record(study: Study, meetings: readonly Meeting[]): string {
  const { name, configurations } = study.baseline!, baseline = configurations.length > 1 ? `the best ${name}` : name;
  const parts = VERDICTS.map((verdict) => meetings.filter(({ found }) => found.verdict === verdict))
    .filter((some) => some.length > 0).map((some, i) => {
      const { problem, found: { verdict, relation } } = some[0]!;
      const count = i === 0 ? among(study, some.length) : whole(some.length);
      const where = `on ${some.length === 1 ? problem.name : count}`;
      const versus = (word: string): string => i === 0 ? ` ${word} ${baseline}` : "";
      if (verdict === "within the noise") return `${verdict}${versus("of")} ${where}`;
      if (verdict !== "faster" && verdict !== "slower") {
        return `not told apart${versus("from")} ${where} (${DOUBTS[verdict]})`;
      }
      const sizes = some.map(({ found }) => verdict === "faster" ? found : inverse(found))
        .sort((a, b) => ascending(a.value, b.value));
      const [least, most] = [sizes[0]!, sizes.at(-1)!].map(({ value, relation }) => ratio(value, relation));
      const size = least === most || sizes[0]!.relation !== "equal" ? least : `${least} to ${most}`;
      const interval = some.length === 1 && relation === "equal" ? ` (95% interval ${ratioInterval(sizes[0]!)})` : "";
      return `${size} ${verdict}${versus("than")} ${where}${interval}`;
    });
  return `is ${listed(parts)}`;
}

function inverse({ value, low, high, relation, verdict }: Comparison): Comparison {
  const mirror = { "equal": "equal", "more-than": "less-than", "less-than": "more-than" } as const;
  return { value: 1 / value, low: 1 / high, high: 1 / low, relation: mirror[relation], verdict };
}
