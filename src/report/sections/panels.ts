import { chunks, groups } from "../../support/lists.ts";
import type { Configuration } from "../study/entrants.ts";

/** More curves than this can't be followed through one chart. */
export const MOST_CURVES = 7;

/** No chart, or set of panels, draws more configurations than this. The tables have them all. */
export const MOST_DRAWN = 24;

/** Shares curves out among charts. It keeps a label together where it can, and cuts a sweep by its first parameter. */
export function panelsOf<T extends { readonly configuration: Configuration }>(items: readonly T[]): T[][] {
  const families = groups(items, ({ configuration }) => configuration.entrant).flatMap((family) => {
    const [first, second] = family[0]!.configuration.entrant.swept;
    if (family.length <= MOST_CURVES || second === undefined) return chunks(family, MOST_CURVES);
    return groups(family, ({ configuration }) => configuration.setting[first!]).flatMap((f) => chunks(f, MOST_CURVES));
  });
  const panels: T[][] = [], even = Math.ceil(items.length / Math.ceil(items.length / MOST_CURVES));
  for (const family of families) {
    const last = panels.at(-1);
    if (last && last.length < even && last.length + family.length <= MOST_CURVES) last.push(...family);
    else panels.push(family);
  }
  return panels;
}

/** A title for one of several panels. */
export function numbered(title: string, index: number, count: number): string {
  return count > 1 ? `${title} (${index + 1} of ${count})` : title;
}
