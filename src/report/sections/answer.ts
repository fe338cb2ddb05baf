import { total } from "../../support/lists.ts";
import type { Section, Table } from "../exhibit.ts";
import { bestOfEachLabel } from "../study/standings.ts";
import type { Study } from "../study/study.ts";
import { resultsTable } from "../tables/results_table.ts";
import { standingsTable } from "../tables/standings_table.ts";
import { alarms } from "./alarms.ts";
import { cautions } from "./cautions.ts";
import { findings } from "./findings.ts";

/** A table of results with more rows than this gives no overview. */
const MOST_ROWS = 40;

/** A sweep with more configurations than this is better read from its charts. */
const MOST_CONFIGURATIONS = 12;

/** The first screen: what went wrong, if anything did; the findings; and the table behind them. */
export function answerSection(study: Study): Section {
  const table = study.problems.length > 0 ? overviewOf(study) ?? resultsTable(study) : undefined;
  const blocks = [alarms(study), findings(study), cautions(study), table];
  return { id: "answer", title: "The answer", parts: [blocks.filter((block) => block !== undefined)] };
}

/** The table of results, where it is too long for the first screen. */
export function fullTableSection(study: Study): Section {
  return { id: "table", title: "All results", parts: overviewOf(study) ? [[resultsTable(study)]] : [] };
}

/** A shorter table, if the full one is too long: each label's best configurations, or else the standings. */
function overviewOf(study: Study): Table | undefined {
  const { problems, configurations, entrants } = study;
  const isLong = total(problems, ({ outcomes }) => outcomes.length) > MOST_ROWS;
  const isSweep = configurations.length > entrants.length && (isLong || configurations.length > MOST_CONFIGURATIONS);
  if (isSweep && problems.length * entrants.length <= MOST_ROWS) {
    const table = resultsTable(study, bestOfEachLabel);
    return { ...table, name: "best", title: `Each planner's best configuration: ${table.title}` };
  }
  return isLong && problems.length > 2 ? standingsTable(study) : undefined;
}
