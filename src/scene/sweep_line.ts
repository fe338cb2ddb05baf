/** One long array would move half of its items at every corner of a star or a comb. */
const LONGEST_BLOCK = 128;

/** The items that pass through a point, and their neighbours. */
export interface Crossing<Item> {
  readonly below: Item | undefined;
  readonly through: readonly Item[];
  readonly above: Item | undefined;
  /** Puts other items in the place of `through`. Call it once at most, before the next search. */
  replace(items: readonly Item[]): void;
}

/** The items that span a sweep line, from the lowest up. */
export class SweepLine<Item> {
  /** None is empty. */
  readonly #blocks: Item[][] = [];

  /** Searches for a point, given on which side of an item it lies: 1 above, -1 below, 0 on it. */
  at(sideOf: (item: Item) => number): Crossing<Item> {
    const blocks = this.#blocks;
    const index = Math.max(0, countLeading(blocks, (block) => sideOf(block[0]!) > 0) - 1);
    let end = index + 1;
    while (end < blocks.length && sideOf(blocks[end]![0]!) === 0) end++;
    const items = end === index + 1 ? blocks[index] ?? [] : blocks.slice(index, end).flat();
    const from = countLeading(items, (item) => sideOf(item) > 0);
    let to = from;
    while (to < items.length && sideOf(items[to]!) === 0) to++;
    return {
      below: items[from - 1],
      through: items.slice(from, to),
      above: items[to] ?? blocks[end]?.[0],
      replace(others): void {
        blocks.splice(index, end - index, ...blocksOf(items.slice(0, from).concat(others, items.slice(to))));
      },
    };
  }
}

/** How many items pass a test that none passes after one has failed it. */
function countLeading<Item>(items: readonly Item[], passes: (item: Item) => boolean): number {
  let low = 0, high = items.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(items[middle]!)) low = middle + 1;
    else high = middle;
  }
  return low;
}

function blocksOf<Item>(items: Item[]): Item[][] {
  if (items.length <= LONGEST_BLOCK) return items.length > 0 ? [items] : [];
  const middle = items.length >> 1;
  return [...blocksOf(items.slice(0, middle)), ...blocksOf(items.slice(middle))];
}
