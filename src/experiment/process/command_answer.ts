import { quoted } from "../../support/printable.ts";
import { countsIn, type Outcome } from "../outcome.ts";

const STATUSES = ["solved", "unsolved", "timeout", "no-path"] as const;
const FIGURES = ["time_s", "work", "preprocessing_s"] as const;

/** What a command says of one query. */
export type CommandAnswer =
  & Pick<Outcome, "claim" | "path" | "reason" | "counts">
  & Partial<Pick<Outcome, typeof FIGURES[number]>>;

/** The answer that a command printed, or else what is wrong with it. */
export function parseAnswer(text: string): CommandAnswer | string {
  if (text.trim() === "") return "it printed no answer";
  const data = objectIn(text);
  if (data === undefined) {
    return `it printed ${quoted(text.trim())}, which is not one JSON object (logs belong on stderr)`;
  }
  const claim = STATUSES.find((status) => status === data.status);
  if (claim === undefined) {
    return `its status is ${JSON.stringify(data.status) ?? "missing"}, but must be one of ${STATUSES.join(", ")}`;
  }
  const figures: Partial<Record<typeof FIGURES[number], number>> = {};
  for (const name of FIGURES) {
    const figure = data[name];
    if (typeof figure === "number" && figure >= 0 && figure < Infinity) figures[name] = figure;
    else if (figure != null) return `its ${name} is ${JSON.stringify(figure)}, but must be a number that is at least 0`;
  }
  const reason = typeof data.reason === "string" ? data.reason : undefined;
  return { claim, path: claim === "solved" ? data.path : undefined, reason, counts: countsIn(data.counts), ...figures };
}

function objectIn(text: string): Record<string, unknown> | undefined {
  try {
    return text.trimStart().startsWith("{") ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}
