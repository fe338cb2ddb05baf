import { MINIMUM_RUNS } from "../../stats/quantile.ts";
import { ascending, groups, total } from "../../support/lists.ts";
import { counted } from "../../support/printable.ts";
import { duration, listed, percent, whole } from "../format.ts";
import { type Content, type Markup, markup } from "../markup.ts";
import { compared, type Comparison, DOUBTS, hasReached, type Outcome, ranked } from "../study/outcome.ts";
import { bestOfEachLabel } from "../study/standings.ts";
import { among, type Problem, type Study } from "../study/study.ts";
import { againstBaseline } from "./against_baseline.ts";

/** Which planner, by how much, and how sure: in a few sentences. */
export function findings(study: Study): Markup {
  const reached = study.problems.filter(({ outcomes }) => outcomes.some(hasReached));
  if (reached.length === 0) return markup`<p class="lead">${withoutT80(study)}</p>`;
  const unreached = study.problems.filter(({ outcomes }) => outcomes.every((one) => one.t80?.value === Infinity));
  const isSwept = study.entrants.some(({ swept }) => swept.length > 0);
  const points = [
    ...againstBaseline(study),
    unreached.length > 0 && `No planner reached ${percent(study.share)} on ${listed(unreached.map((p) => p.name))}.`,
    isSwept &&
    markup`The best of a sweep is chosen on the very runs that are shown, which flatters it.${
      study.sources.some(({ manifest }) => !manifest.imported) &&
      markup` <code>tune</code> measures it again on fresh seeds.`
    }`,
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
    const [first, ...others] = ranked(byLabel ? bestOfEachLabel(problem) : problem.outcomes) as [Outcome, ...Outcome[]];
    const name = byLabel && problems.length > 1 ? first.configuration.entrant.name : first.configuration.name;
    // The second by t80 is not always the hardest to beat: one further back may have a wider interval.
    const rival = others.find((other) => compared(other, first, share)?.verdict !== "faster") ?? others[0];
    return { problem, name, first, rival, verdict: rival && compared(rival, first, share)?.verdict };
  });
  const { problem, name, first, rival, verdict } = races[0]!;
  if (problems.length === 1) {
    const time = `${duration(first.t80!.value)} on ${problem.name}`;
    if (!rival) return markup`<b>${name}</b> has a ${t80} of ${time}.`;
    const next = `${rival.configuration.name}${hasReached(rival) ? ` (${duration(rival.t80.value)})` : ""}`;
    const lead = `Its lead over ${next} is ${verdict === "faster" ? "beyond the noise" : doubt([verdict])}.`;
    return markup`<b>${name}</b> has the least ${t80}, ${time}. ${lead}`;
  }
  if (races.every(({ rival }) => !rival) && study.configurations.length === 1) {
    const times = races.map(({ first }) => first.t80!.value).sort(ascending);
    return markup`<b>${name}</b> reached ${percent(share)} success on ${among(study, races.length)}, with a ${t80} from
      ${duration(times[0]!)} to ${duration(times.at(-1)!)}.`;
  }
  const clear = (wins: typeof races): number => wins.filter(({ verdict }) => verdict === "faster").length;
  const winners = groups(races, ({ name }) => name).sort((a, b) => b.length - a.length || clear(b) - clear(a));
  return winners.slice(0, 3).map((wins, i) => {
    const sure = sureness(
      wins.map(({ rival, verdict }) => rival ? verdict : "alone"),
      wins.find(({ verdict }) => verdict === "faster")?.problem,
    );
    const count = i === 0 ? among(study, wins.length) : whole(wins.length);
    const place = wins.length === 1 ? wins[0]!.problem.name : count;
    return markup`${i > 0 && " "}<b>${wins[0]!.name}</b> has ${
      i === 0 ? `the least ${t80}` : "it"
    } on ${place}${sure}.`;
  });
}

function sureness(
  verdicts: readonly (Comparison["verdict"] | "alone" | undefined)[],
  firstClear: Problem | undefined,
): string {
  const clear = verdicts.filter((verdict) => verdict === "faster").length;
  if (clear === verdicts.length) return `, by a lead beyond the noise${clear > 1 ? " on each" : ""}`;
  if (firstClear) {
    return `, by a lead that is beyond the noise on ${clear > 1 ? `${whole(clear)} of them` : firstClear.name}`;
  }
  if (verdicts.every((verdict) => verdict === "alone")) return ", where no other ran";
  return `, but its lead is ${doubt(verdicts)}`;
}

function doubt(verdicts: readonly (string | undefined)[]): string {
  if (verdicts.includes("within the noise")) return "within the noise";
  return `not settled: ${
    DOUBTS[verdicts.includes("left open by failures") ? "left open by failures" : "too few runs to tell"]
  }`;
}
