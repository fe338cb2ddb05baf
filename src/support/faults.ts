// Several faults in one error, so that a user mends them in one go.
import { InputError } from "./input_error.ts";
import { total } from "./lists.ts";
import { counted } from "./printable.ts";

/** How many faults an error spells out. */
export const MOST_FAULTS_SHOWN = 5;

/** To place a fault takes a reading of its file, so the search for more ends here. */
const MOST_FAULTS_SOUGHT = 20;

/** An error with a line for each of the first few faults. */
export class Faults extends InputError {
  readonly #shown: readonly InputError[];
  readonly #more: number;

  /** @param others How many there are besides, or Infinity if that is not known. */
  constructor(errors: readonly InputError[], others = 0) {
    const all = errors.flatMap((error) => error instanceof Faults ? error.#shown : [error]);
    const shown = all.slice(0, MOST_FAULTS_SHOWN), lines = shown.map(({ message }) => message);
    const more = others + all.length - shown.length +
      total(errors, (error) => error instanceof Faults ? error.#more : 0);
    if (more > 0) lines.push(`and ${more === Infinity ? "more faults" : counted(more, "more fault")}`);
    super(lines.join("\n"));
    this.#shown = shown;
    this.#more = more;
  }
}

/** Like `map`, but it goes on past an item that is refused, and then throws the faults of all. */
export function checkEach<Item, Result>(
  items: readonly Item[],
  check: (item: Item, index: number) => Result,
): Result[] {
  const results: Result[] = [], faults: InputError[] = [];
  for (const [index, item] of items.entries()) {
    try {
      results.push(check(item, index));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (faults.push(error) >= MOST_FAULTS_SOUGHT) throw new Faults(faults, Infinity);
    }
  }
  if (faults.length > 0) throw new Faults(faults);
  return results;
}

/** `checkEach` for checks that must be awaited. They run one after another. */
export async function checkInTurn<Item, Result>(
  items: readonly Item[],
  check: (item: Item, index: number) => Promise<Result>,
): Promise<Result[]> {
  const settled: PromiseSettledResult<Result>[] = [];
  let faults = 0;
  for (const [index, item] of items.entries()) {
    settled.push(...await Promise.allSettled([check(item, index)]));
    if (settled.at(-1)!.status === "rejected" && ++faults >= MOST_FAULTS_SOUGHT) break;
  }
  return checkEach(settled, (result) => {
    if (result.status === "rejected") throw result.reason;
    return result.value;
  });
}
