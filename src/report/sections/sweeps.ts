import { choicesPicture } from "../charts/choices.ts";
import { outcomeDatum } from "../charts/data.ts";
import { heatMap } from "../charts/heat_map.ts";
import { trendPicture } from "../charts/trend.ts";
import type { Block, Figure, Section } from "../exhibit.ts";
import { distinct, groups } from "../lists.ts";
import { settingText } from "../study/entrants.ts";
import type { Outcome } from "../study/outcome.ts";
import { leading, standingsOf } from "../study/standings.ts";
import { type Problem, queryName, type Study } from "../study/study.ts";
import { tuningTable } from "../tables/tuning_table.ts";
import { MOST_DRAWN, numbered, panelsOf } from "./panels.ts";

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
  return `${t80} with its 95% interval. A hollow marker on the shelf at the top has none: too few of its runs succeeded.`;
}

function* tightnessFigures(study: Study): Generator<Figure> {
  for (const problems of groups(study.problems, ({ scene, query }) => `${query} ${scene.name}`)) {
    if (problems.length < 2) continue;
    const panels = panelsOf(leading(standingsOf({ ...study, problems }), MOST_DRAWN));
    for (const [i, panel] of panels.entries()) {
      const trends = panel.map(({ configuration, results }) => (
        { ...configuration, points: results.map(({ problem, outcome }) => ({ value: problem.scale, outcome })) }
      ));
      if (distinct(trends.flatMap(({ points }) => points.map(({ value }) => value))).length < 2) continue;
      const title = numbered(`${queryName(problems[0]!.scene, problems[0]!.query)}: tightness`, i, panels.length);
      yield {
        name: title,
        title,
        caption: `The larger the robot, the narrower its passages. ${trendCaption(study)}`,
        picture: trendPicture(trends, { x: "Scale of the robot", y: study.t80 }),
        data: () => trends.flatMap(({ points }) => points.map(({ outcome }) => outcomeDatum(outcome))),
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
  const { entrant, look } = outcomes[0]!.configuration, key = entrant.swept[0]!;
  const points = outcomes.flatMap((outcome) => {
    const value = outcome.configuration.setting[key];
    return typeof value === "number" ? [{ value, outcome }] : [];
  });
  const title = `${problem.name}: ${entrant.name} by ${key}`, isNumeric = points.length === outcomes.length;
  return {
    name: title,
    title,
    caption: isNumeric ? trendCaption(study) : `${study.t80} with its 95% interval.`,
    picture: isNumeric
      ? trendPicture([{ name: entrant.name, look, points }], { x: key, y: study.t80 })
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
