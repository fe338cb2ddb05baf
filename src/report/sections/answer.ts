import type { Section } from "../exhibit.ts";
import { total } from "../lists.ts";
import type { Study } from "../study/study.ts";
import { resultsTable } from "../tables/results_table.ts";
import { standingsTable } from "../tables/standings_table.ts";
import { alarms } from "./alarms.ts";
import { cautions } from "./cautions.ts";
import { findings } from "./findings.ts";

/** A table of results with more rows than this gives no overview, and the standings take its place. */
const MOST_ROWS = 48;

/** The first screen: what went wrong, if anything did; the findings; and the table behind them. */
export function answerSection(study: Study): Section {
  const table = study.problems.length > 0 && (isLarge(study) ? standingsTable(study) : resultsTable(study));
  const blocks = [alarms(study), findings(study), cautions(study), table || undefined];
  return { id: "answer", title: "The answer", parts: [blocks.filter((block) => block !== undefined)] };
}

/** The table of results, where it is too long for the first screen. */
export function fullTableSection(study: Study): Section {
  return { id: "table", title: "All results", parts: isLarge(study) ? [[resultsTable(study)]] : [] };
}

function isLarge({ problems }: Study): boolean {
  return problems.length > 2 && total(problems, ({ outcomes }) => outcomes.length) > MOST_ROWS;
}
