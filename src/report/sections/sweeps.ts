import { chunks, distinct, groups } from "../../support/lists.ts";
import { choicesPicture } from "../charts/choices.ts";
import { outcomeDatum } from "../charts/data.ts";
import { heatMap } from "../charts/heat_map.ts";
import { trendPicture } from "../charts/trend.ts";
import type { Block, Figure, Section } from "../exhibit.ts";
import type { Look } from "../look.ts";
import { settingText } from "../study/entrants.ts";
import type { Outcome } from "../study/outcome.ts";
import { bestOfEachLabel } from "../study/standings.ts";
import { type Problem, queryName, type Study } from "../study/study.ts";
import { tuningTable } from "../tables/tuning_table.ts";
import { MOST_CURVES, numbered } from "./panels.ts";

/** A line through several configurations, which has the look of none of them. */
const JOINING: Look = { colour: "#888", dashes: "none", shape: "" };

/** What follows from `tune`. */
export function tuningSection(study: Study): Section {
  const table = tuningTable(study);
  return { id: "tuning", title: "Tuning", parts: table ? [[table]] : [] };
}

/** What follows from `robot_scale`. */
export function tightnessSection(study: Study): Section {
  return { id: "tightness", title: "Tightness", parts: inPairs(tightnessFigures(study)) };
}

/** What follows from swept parameters. */
export function parametersSection(study: Study): Section {
  return { id: "parameters", title: "Parameters", parts: inPairs(parameterFigures(study)) };
}

function trendCaption({ t80 }: Study): string {
  return `${t80} with its 95% interval; one that runs to the edge has no end. A hollow marker on a shelf at the top ` +
    `has no ${t80}, since too few of its runs succeeded.`;
}

function* tightnessFigures(study: Study): Generator<Figure> {
  // A large sweep is too many lines. As in the paper, a planner then has its best configuration at each scale.
  const isByLabel = study.configurations.length > Math.max(MOST_CURVES, study.entrants.length);
  for (const problems of groups(study.problems, ({ scene, query }) => `${query} ${scene.name}`)) {
    const points = problems.flatMap((problem) =>
      (isByLabel ? bestOfEachLabel(problem) : problem.outcomes).map((outcome) => ({ value: problem.scale, outcome }))
    );
    const byLine = Map.groupBy(
      points,
      ({ outcome: { configuration: one } }) => isByLabel ? one.entrant.configurations[0] : one,
    );
    const trends = study.configurations.filter((one) => byLine.has(one)).map((one) => {
      const points = byLine.get(one)!;
      return isByLabel && one.entrant.swept.length > 0
        ? { name: `${one.entrant.name}, at its best`, look: { ...one.look, shape: "" }, points }
        : { name: one.name, look: one.look, points };
    });
    const panels = chunks(trends, MOST_CURVES).filter((panel) => panel.some(({ points }) => points.length > 1));
    for (const [i, panel] of panels.entries()) {
      const title = numbered(`${queryName(problems[0]!.scene, problems[0]!.query)}: tightness`, i, panels.length);
      yield {
        name: title,
        title,
        caption: `The larger the robot, the narrower its passages. ${trendCaption(study)}`,
        picture: trendPicture(panel, { x: "Scale of the robot", y: study.t80 }),
        data: () => panel.flatMap(({ points }) => points.map(({ outcome }) => outcomeDatum(outcome))),
      };
    }
  }
}

function* parameterFigures(study: Study): Generator<Figure> {
  for (const problem of study.problems) {
    for (const outcomes of groups(problem.outcomes, ({ configuration }) => configuration.entrant)) {
      const { swept } = outcomes[0]!.configuration.entrant;
      if (outcomes.length > 1) {
        yield* swept.length === 1 ? [lineFigure(study, problem, outcomes)] : heatMaps(study, problem, outcomes);
      }
    }
  }
}

function lineFigure(study: Study, problem: Problem, outcomes: readonly Outcome[]): Figure {
  const { entrant } = outcomes[0]!.configuration, key = entrant.swept[0]!;
  const points = outcomes.flatMap((outcome) => {
    const value = outcome.configuration.setting[key];
    return typeof value === "number" ? [{ value, outcome }] : [];
  });
  const title = `${problem.name}: ${entrant.name} by ${key}`, isNumeric = points.length === outcomes.length;
  return {
    name: title,
    title,
    caption: isNumeric
      ? trendCaption(study)
      : `${study.t80} with its 95% interval; one that runs to the edge has no end.`,
    picture: isNumeric
      ? trendPicture([{ name: entrant.name, look: JOINING, points }], { x: key, y: study.t80 })
      : choicesPicture(outcomes, study.t80),
    data: () => outcomes.map((one) => ({ ...outcomeDatum(one), [`param_${key}`]: one.configuration.setting[key] })),
  };
}

/** A map over the two parameters with the most values, for each combination of any others. */
function* heatMaps(study: Study, problem: Problem, outcomes: readonly Outcome[]): Generator<Figure> {
  const { name, swept } = outcomes[0]!.configuration.entrant;
  const size = (key: string): number =>
    distinct(outcomes.map(({ configuration }) => configuration.setting[key])).length;
  const [first, second, ...others] = swept.toSorted((a, b) => size(b) - size(a));
  const keys = swept.filter((key) => key === first || key === second) as [string, string];
  const restOf = ({ configuration }: Outcome): string =>
    settingText(Object.fromEntries(others.map((key) => [key, configuration.setting[key]])));
  for (const [rest, some] of Map.groupBy(outcomes, restOf)) {
    const title = `${problem.name}: ${name}${rest && ` ${rest}`} by ${keys.join(" and ")}`;
    yield { ...heatMap(study, some, keys), name: title, title };
  }
}

function* inPairs(figures: Iterable<Figure>): Generator<Block[]> {
  let pair: Figure[] = [];
  for (const figure of figures) {
    if (pair.push(figure) < 2) continue;
    yield [{ layout: "charts", figures: pair }];
    pair = [];
  }
  if (pair.length > 0) yield [{ layout: "charts", figures: pair }];
}
