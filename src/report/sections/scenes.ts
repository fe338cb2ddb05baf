import { timeAxis } from "../charts/axes.ts";
import { phasesChart } from "../charts/phases.ts";
import { lengthsChart, timesChart } from "../charts/spread.ts";
import { successChart } from "../charts/success.ts";
import { pathFigures } from "../drawing/paths.ts";
import type { Block, Figure, Section } from "../exhibit.ts";
import { whole } from "../format.ts";
import { markup } from "../markup.ts";
import { hasGeometry } from "../study/scenes.ts";
import { leadingOutcomes } from "../study/standings.ts";
import type { Problem, Study } from "../study/study.ts";
import { MOST_DRAWN, numbered, panelsOf } from "./panels.ts";

/** For each problem, its paths and its charts. */
export function scenesSection(study: Study): Section {
  return { id: "scenes", title: "Scene by scene", parts: partsOf(study), bytes: 2_200_000 };
}

function* partsOf(study: Study): Generator<Block[]> {
  if (study.problems.length === 0) return;
  const undrawn = study.problems.filter(({ scene }) => !hasGeometry(scene)).length;
  if (undrawn > 0) yield [markup`<p>A log holds neither the scene nor the paths, so they are not drawn.</p>`];
  if (undrawn < study.problems.length) {
    yield [markup`<p>Each drawing shows the path of median length that a planner found, as it returned it.
    <label class="switch"><input type="checkbox" id="still"> Hold the robots still</label></p>`];
  }
  for (const problem of study.problems) yield problemBlocks(study, problem);
}

function problemBlocks(study: Study, problem: Problem): Block[] {
  const outcomes = leadingOutcomes(problem, MOST_DRAWN), panels = panelsOf(outcomes);
  const ends = outcomes.flatMap(({ times, limit }) => [
    times.find((time) => time > 0) ?? limit,
    limit,
    // A log's successes may come after the limit.
    Math.max(limit, times.findLast(Number.isFinite) ?? 0),
  ]);
  const x = timeAxis("Time", [...ends, Math.min(...outcomes.map(({ limit }) => limit)) / 100]);
  const curves = panels.map((panel, i) => {
    const chart = successChart(study, panel, x);
    return { ...chart, title: numbered(chart.title, i, panels.length) };
  });
  const charts = [...curves, timesChart(outcomes, x), lengthsChart(outcomes), phasesChart(outcomes)]
    .filter((chart) => chart !== undefined);
  const named = (kind: string) => (figure: Omit<Figure, "name">): Figure => (
    { ...figure, name: `${problem.name}: ${kind}${figure.title}` }
  );
  const drawings = hasGeometry(problem.scene) ? pathFigures(problem) : [];
  const { source, license } = problem.scene, hidden = problem.outcomes.length - outcomes.length;
  const notes = [
    source && `Source: ${source.replace(/\.$/, "")}.`,
    license && `License: ${license.replace(/\.$/, "")}.`,
    hidden > 0 && `The charts show the best ${MOST_DRAWN} of ${whole(problem.outcomes.length)} configurations.`,
  ].filter(Boolean);
  return [
    { heading: problem.name },
    markup`${notes.length > 0 && markup`<p class="caption">${notes.join(" ")}</p>`}`,
    ...drawings.length > 0 ? [{ layout: "drawings", figures: drawings.map(named("path of ")) } as const] : [],
    { layout: "charts", figures: charts.map(named("")) },
  ];
}
