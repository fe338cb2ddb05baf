import { join } from "node:path";
import { fileNameOf } from "../experiment/run_experiment.ts";
import { exportReport } from "../report/export.ts";
import { renderReport } from "../report/report.ts";
import { checkReportFile, writeReport } from "../report/report_file.ts";
import { readResults } from "../results/read.ts";
import type { Results } from "../results/results.ts";
import { InputError } from "../support/input_error.ts";
import { counted, printable, quoted } from "../support/printable.ts";
import { defineCommand, EXIT } from "./command.ts";

/** `report`: makes a report from results alone. */
export const command = defineCommand({
  operands: ["SOURCE…"],
  description: [
    "Makes one HTML file from one or more results folders. It runs no planner, and needs neither specs nor scenes.",
    "Exits with 0 if the report was written, and with 2 for bad input.",
  ].join("\n"),
  flags: {
    report: { type: "string", value: "FILE", description: "Where to write it. By default reports/<name>.html." },
    baseline: {
      type: "string",
      value: "LABEL",
      description: "What speed-ups are taken over. By default the first PRM, or else the first planner.",
    },
    export: {
      type: "string",
      value: "DIR",
      description: "Also write each figure as SVG and CSV, and each table as LaTeX and Markdown.",
    },
  },
  examples: ["results/example --report quick.html", "results/before results/after --baseline mms --export figures"],

  async run({ operands, flags: { report, baseline, export: folder } }): Promise<number> {
    const sources = await readSources(operands);
    const names = new Set(sources.map(({ manifest }) => manifest.spec.name));
    const file = report ?? join("reports", `${fileNameOf([...names].join("+"))}.html`);
    await checkReportFile(file);
    const html = renderReport(sources, { baseline });
    const exported = folder === undefined ? [] : await exportReport(sources, folder, { baseline });
    await writeReport(file, html);
    console.error(`Report: ${printable(file)}`);
    if (folder !== undefined) console.error(`Exported ${counted(exported.length, "file")} to ${printable(folder)}`);
    return EXIT.done;
  },
});

async function readSources(operands: readonly string[]): Promise<Results[]> {
  const sources = new Map<string, Results>();
  for (const operand of operands) {
    const results = await readResults(operand), place = await Deno.realPath(results.folder);
    if (sources.has(place)) throw new InputError(`${quoted(operand)} is given twice; remove one`);
    if (results.rows.length === 0) throw new InputError(`${operand}: it has no runs yet; let its bench run first`);
    sources.set(place, results);
  }
  return [...sources.values()];
}
