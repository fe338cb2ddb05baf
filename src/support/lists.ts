/** Each item once, in the order of first appearance. */
export function distinct<T>(items: Iterable<T>): T[] {
  return [...new Set(items)];
}

/** The items with equal keys, in the order of first appearance. */
export function groups<T>(items: Iterable<T>, keyOf: (item: T) => unknown): T[][] {
  return [...Map.groupBy(items, keyOf).values()];
}

/** The fewest pieces of at most `most` items, of about equal size. */
export function chunks<T>(items: readonly T[], most: number): T[][] {
  const count = Math.ceil(items.length / most), size = Math.ceil(items.length / count);
  return Array.from({ length: count }, (_, i) => items.slice(i * size, (i + 1) * size));
}

/** At most `most` items at even steps, the first and the last among them. */
export function thinned<T>(items: readonly T[], most: number): readonly T[] {
  if (items.length <= most) return items;
  return Array.from({ length: most }, (_, i) => items[Math.round(i * (items.length - 1) / (most - 1))]!);
}

/** The sum of a number for each item. */
export function total<T>(items: readonly T[], numberOf: (item: T) => number): number {
  return items.reduce((sum, item) => sum + numberOf(item), 0);
}

/** Orders numbers, infinite ones too, or texts by their code units, which no locale changes. */
export function ascending<T extends number | string>(a: T, b: T): number {
  return a < b ? -1 : Number(a > b);
}
