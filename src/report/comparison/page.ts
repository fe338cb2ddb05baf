import { type Comparison, MEASURES } from "../../results/comparison/comparison.ts";
import type { Block, Table } from "../exhibit.ts";
import { whole } from "../format.ts";
import { type Content, type Markup, markup } from "../markup.ts";
import { pageHtml } from "../page.ts";
import { estimateColumn } from "../tables/cells.ts";
import { changesChart } from "./chart.ts";
import { toneOf } from "./table.ts";
import {
  changeText,
  figuresText,
  findingsOf,
  headline,
  intervalText,
  legend,
  MEASURE_NAMES,
  namesIn,
  sidesOf,
  verdictText,
} from "./words.ts";

const MOST_ITEMS = 20, MOST_CASES = 300;

/** A comparison as one HTML page that loads nothing and has no script. */
export function comparisonPage(comparison: Comparison): string {
  const figures = MEASURES.flatMap((measure) => changesChart(comparison, measure) ?? []);
  return pageHtml({
    title: `${comparison.after.manifest.spec.name}: comparison`,
    facts: sidesOf(comparison),
    sections: [
      { id: "verdict", title: "Verdict", parts: [verdictOf(comparison)] },
      { id: "changes", title: "Changes", parts: figures.length > 0 ? [[{ layout: "charts", figures }]] : [] },
      { id: "figures", title: "Figures", parts: comparison.lines.length > 0 ? [[tableOf(comparison)]] : [] },
    ],
  });
}

function verdictOf(comparison: Comparison): Block[] {
  const findings = Map.groupBy(findingsOf(comparison), ({ failsTheGate }) => failsTheGate);
  const itemsOf = (failsTheGate: boolean): Content[] =>
    (findings.get(failsTheGate) ?? []).map(({ text, witness }) =>
      markup`${text}${witness && markup` See seed ${witness.seed}, run <code>${witness.run_id}</code>.`}`
    );
  return [
    markup`<p class="lead"><b>${headline(comparison)}</b></p>`,
    ...notice("notice grave", "These fail the gate.", itemsOf(true)),
    ...notice("notice", "These are worse, but not gated.", itemsOf(false)),
    ...notice("notice", "The two sides differ.", comparison.notes.map(({ text }) => text)),
  ];
}

function notice(classes: string, head: string, items: readonly Content[]): Markup[] {
  if (items.length === 0) return [];
  const rest = items.length - MOST_ITEMS, shown = items.slice(0, MOST_ITEMS).map((item) => markup`<li>${item}</li>`);
  return [
    markup`<div class="${classes}" role="note"><p><b>${head}</b></p><ul>${shown}${
      rest > 0 && markup`<li>And ${whole(rest)} more, which <code>compare</code> prints in full.</li>`
    }</ul></div>`,
  ];
}

function tableOf(comparison: Comparison): Table {
  const { lines } = comparison, names = namesIn(comparison);
  return {
    name: "comparison",
    title: lines.length > MOST_CASES
      ? `The worst ${MOST_CASES} of ${whole(lines.length)} cases`
      : "All cases, the worst first",
    caption: [
      "Work, time and path length are medians. Their change is the typical ratio between the runs of one seed, " +
      "so where it is small it may differ in sign from that of the medians.",
      ...legend(comparison),
    ].join(" "),
    columns: [
      { title: "Measure" },
      { title: "Base → new", isNumeric: true },
      estimateColumn("Change"),
      { title: "Verdict", isRemark: true },
    ],
    groups: lines.slice(0, MOST_CASES).map((line) => ({
      heading: names.both(line.after),
      rows: line.changes.map((one) => [
        { text: MEASURE_NAMES[one.measure] },
        { text: figuresText(one, line) },
        { text: changeText(one.measure, one.change.value), note: one.verdict === "same" ? "" : intervalText(one) },
        { text: `${verdictText(one)}${one.isOpenToDrift ? ", open to drift" : ""}`, tone: toneOf(one) },
      ]),
    })),
  };
}
