import { ascending, groups, total } from "../../support/lists.ts";
import type { Configuration } from "./entrants.ts";
import { hasReached, type Outcome, ranked } from "./outcome.ts";
import type { Problem, Study } from "./study.ts";

/** One configuration over all the problems that it ran on. */
export interface Standing {
  readonly configuration: Configuration;
  readonly results: readonly Result[];
}

/** An outcome, with its problem. */
export interface Result {
  readonly problem: Problem;
  readonly outcome: Outcome;
  /** Its t80 over the least on the problem: 1 for the fastest, and `Infinity` if it has none. */
  readonly factor: number;
}

/** Each configuration's results, in the study's order. */
export function standingsOf({ configurations, problems }: Study): Standing[] {
  const results = problems.flatMap((problem) => {
    const least = ranked(problem.outcomes)[0]!.t80?.value;
    const factorOf = (time: number): number => time === least ? 1 : time / least!;
    return problem.outcomes.map((outcome) => (
      { problem, outcome, factor: hasReached(outcome) ? factorOf(outcome.t80.value) : Infinity }
    ));
  });
  const byConfiguration = Map.groupBy(results, ({ outcome }) => outcome.configuration);
  return configurations.filter((one) => byConfiguration.has(one))
    .map((configuration) => ({ configuration, results: byConfiguration.get(configuration)! }));
}

/** At most so many standings, in their order: each label's best, then those that come nearest to the fastest. */
export function leading(standings: readonly Standing[], most: number): Standing[] {
  const merits = new Map(standings.map((one) => [one, total(one.results, ({ factor }) => 1 / factor)]));
  const best = standings.toSorted((a, b) => ascending(merits.get(b)!, merits.get(a)!));
  const kept = firstOfEachLabelThenRest(best, most);
  return standings.filter((standing) => kept.has(standing));
}

/** At most so many of a problem's outcomes, in their order: each label's best, then the best of the rest. */
export function leadingOutcomes({ outcomes }: Problem, most: number): Outcome[] {
  const kept = firstOfEachLabelThenRest(ranked(outcomes), most);
  return outcomes.filter((outcome) => kept.has(outcome));
}

/** The best outcome of each label on a problem, in the study's order. */
export function bestOfEachLabel({ outcomes }: Problem): Outcome[] {
  return groups(outcomes, ({ configuration }) => configuration.entrant).map((outcomes) => ranked(outcomes)[0]!);
}

function firstOfEachLabelThenRest<T extends { configuration: Configuration }>(items: T[], most: number): Set<T> {
  const firsts = groups(items, ({ configuration }) => configuration.entrant).map(([first]) => first!);
  return new Set([...new Set([...firsts, ...items])].slice(0, most));
}
