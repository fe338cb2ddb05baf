// Several faults in one error, so that a user mends them in one go.
import { InputError } from "./input_error.ts";
import { counted } from "./printable.ts";

const MOST_FAULTS_SHOWN = 5;

/** An error with a line for each of the first few faults. */
export class Faults extends InputError {
  readonly #all: readonly InputError[];

  constructor(errors: readonly InputError[]) {
    const all = errors.flatMap((error) => error instanceof Faults ? error.#all : [error]);
    const lines = all.slice(0, MOST_FAULTS_SHOWN).map(({ message }) => message);
    if (all.length > lines.length) lines.push(`and ${counted(all.length - lines.length, "more fault")}`);
    super(lines.join("\n"));
    this.#all = all;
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
      faults.push(error);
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
  for (const [index, item] of items.entries()) settled.push(...await Promise.allSettled([check(item, index)]));
  return checkEach(settled, (result) => {
    if (result.status === "rejected") throw result.reason;
    return result.value;
  });
}
