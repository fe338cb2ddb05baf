import { parseDecimal } from "./decimal.ts";

/** What a number may be followed by. */
export interface Units {
  /** For each unit, in lower case, what to multiply and to divide by. */
  readonly factors: Readonly<Record<string, readonly [number, number]>>;
  /** How to write such a number, for a message. */
  readonly form: string;
}

/** A time, as specs and flags give it. */
export const SECONDS: Units = {
  factors: {
    ms: [1, 1000],
    s: [1, 1],
    h: [3600, 1],
    ...spelt(1, "sec", "second"),
    ...spelt(60, "min", "minute"),
    ...spelt(3600, "hour"),
  },
  form: "seconds, as in 10, 2.5s, 500ms or 2min",
};

function spelt(factor: number, ...words: string[]): Units["factors"] {
  return Object.fromEntries(words.flatMap((word) => [word, `${word}s`]).map((unit) => [unit, [factor, 1]]));
}

/** The number that a text such as "500ms" or "0.5" stands for, or undefined. */
export function parseMeasure(text: string, { factors }: Units): number | undefined {
  const [, digits = "", unit = ""] = /^([\d.+-]*(?:e[+-]?\d+)?)\s*([a-z%]*)$/i.exec(text.trim()) ?? [];
  const number = parseDecimal(digits);
  const factor = new Map(Object.entries({ "": [1, 1] as const, ...factors })).get(unit.toLowerCase());
  return number !== undefined && factor ? Number((number * factor[0] / factor[1]).toPrecision(15)) : undefined;
}
