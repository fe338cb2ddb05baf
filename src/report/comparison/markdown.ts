import type { Comparison } from "../../results/comparison/comparison.ts";
import { whole } from "../format.ts";
import { markdownText } from "../tables/markdown.ts";
import { overviewOf } from "./table.ts";
import { findingsOf, headline, legend, sidesOf } from "./words.ts";

/** GitHub takes 65,536 characters in a comment. The findings, the notes and the table get so many each. */
const ROOM = 20_000;

/** A comparison in GitHub's Markdown, short enough for a comment on a pull request. */
export function comparisonMarkdown(comparison: Comparison): string {
  const { titles, rows } = overviewOf(comparison),
    line = (cells: readonly string[]): string => `| ${cells.join(" | ")} |`;
  const findings = findingsOf(comparison).map(({ failsTheGate, text, witness }) => {
    const where = witness ? ` See seed ${witness.seed}, run ${witness.run_id}.` : "";
    return `- ${failsTheGate ? "**Worse:**" : "Not gated:"} ${markdownText(text + where)}`;
  });
  const body = rows.map((cells) =>
    line(cells.map(({ text, tone }) => tone === "alarm" ? `**${markdownText(text)}**` : markdownText(text)))
  );
  const blocks = [
    `### ${markdownText(headline(comparison))}`,
    fitted(findings),
    fitted(comparison.notes.map(({ text }) => `> - ${markdownText(text)}`)),
    rows.length > 0 && fitted([line(titles), line(titles.map(() => "---")), ...body]),
    markdownText([...rows.length > 0 ? legend(comparison) : [], `${sidesOf(comparison).join(". ")}.`].join(" ")),
  ];
  return blocks.filter(Boolean).join("\n\n");
}

function fitted(lines: readonly string[]): string {
  let room = ROOM;
  const kept = lines.filter((line) => (room -= line.length + 1) >= 0), rest = lines.length - kept.length;
  return `${kept.join("\n")}${rest > 0 ? `\n\nAnd ${whole(rest)} more, which \`compare\` prints in full.` : ""}`;
}
