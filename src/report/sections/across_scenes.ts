import { chunks } from "../../support/lists.ts";
import { profileAxis, profileChart } from "../charts/profile.ts";
import { speedUpAxis, speedUpsChart } from "../charts/speed_ups.ts";
import type { Block, Figure, Section } from "../exhibit.ts";
import { whole } from "../format.ts";
import { markup } from "../markup.ts";
import { leading, type Standing, standingsOf } from "../study/standings.ts";
import { problemNoun, type Study } from "../study/study.ts";
import { MOST_DRAWN, numbered, panelsOf } from "./panels.ts";

/** The intervals in one chart of speed-ups, and those in one of its rows. */
const MOST_INTERVALS = 40, MOST_LANES = 6;

/** The speed-ups and the performance profile. */
export function acrossScenesSection(study: Study): Section {
  return {
    id: "across",
    title: study.problems.length > 1 ? `Across ${problemNoun(study)}s` : "Speed-ups",
    parts: partsOf(study),
  };
}

function* partsOf(study: Study): Generator<Block[]> {
  const all = standingsOf(study), standings = leading(all, MOST_DRAWN);
  const profiles = profileFigures(study, standings), speedUps = speedUpFigures(study, standings);
  const figures = [...speedUps, ...profiles];
  if (figures.length > 0 && standings.length < all.length) {
    yield [markup`<p>These charts show the best ${MOST_DRAWN} of ${whole(all.length)} configurations.</p>`];
  }
  for (let i = 0; i < figures.length; i += 2) {
    yield [{ layout: "charts", figures: figures.slice(i, i + 2).map((draw) => draw()) }];
  }
}

function profileFigures(study: Study, standings: readonly Standing[]): (() => Figure)[] {
  const hasT80 = standings.some(({ results }) => results.some(({ factor }) => factor < Infinity));
  if (!hasT80 || standings.length < 2 || study.problems.length < 2) return [];
  const x = profileAxis(study, standings), panels = panelsOf(standings);
  return panels.map((panel, i) => () => titled(profileChart(study, panel, x), i, panels.length));
}

function speedUpFigures(study: Study, standings: readonly Standing[]): (() => Figure)[] {
  const rivals = standings
    .map(({ results }) => results.filter(({ problem, outcome }) => problem.baseline && problem.baseline !== outcome))
    .filter((results) => results.some(({ problem, outcome }) => problem.speedUps.has(outcome)));
  if (rivals.length === 0) return [];
  const x = speedUpAxis(study, rivals.flat()), { length: problems } = study.problems;
  const lanes = problems === 1 ? MOST_DRAWN : Math.max(1, Math.min(MOST_LANES, Math.floor(MOST_INTERVALS / problems)));
  const panels = chunks(rivals, lanes).flatMap((some) => chunks(some.flat(), MOST_INTERVALS));
  return panels.map((panel, i) => () => titled(speedUpsChart(study, panel, x), i, panels.length));
}

function titled(chart: Omit<Figure, "name">, index: number, count: number): Figure {
  const title = numbered(chart.title, index, count);
  return { ...chart, title, name: title };
}
