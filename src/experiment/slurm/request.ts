import { InputError } from "../../support/input_error.ts";
import { quoted } from "../../support/printable.ts";

/** Few enough for any cluster's limits, and each shard pays for its own warm-up. */
const DEFAULT_SHARDS = 10;

/** With these, sbatch would run something else, submit nothing, not return, or not say what it has submitted. */
const UNFIT = /^(--wrap(=|$)|(--test-only|--wait|-W|--quiet|-Q|--version|-V|--usage)$)/;

/** What a user asks of Slurm. */
export interface Request {
  /** For sbatch, as they were given, but for `--array`. */
  readonly options: readonly string[];
  readonly shards: number;
  /** The most tasks that may run at a time. */
  readonly atOnce: number | undefined;
}

/**
 * Reads a user's sbatch options. Their `--array` gives the number of shards, since we choose which of them to submit.
 * @throws InputError for one that would keep the shards from running.
 */
export function requestOf(words: readonly string[]): Request {
  const options: string[] = [], rest = [...words];
  let array = `1-${DEFAULT_SHARDS}`;
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (UNFIT.test(word)) throw new InputError(`--slurm submits and waits by itself; remove sbatch's ${quoted(word)}`);
    if (!word.startsWith("-") && !/^-[^=]+$/.test(options.at(-1) ?? "")) {
      throw new InputError(`${quoted(word)} is no option of sbatch; put specs and our own flags before the --`);
    }
    const match = /^(?:--array(?:=|$)|-a)(.*)$/s.exec(word);
    if (match) array = match[1] || (rest.shift() ?? "");
    else options.push(word);
  }
  const [, first, last, atOnce] = /^([01])-(\d{1,7})(?:%([1-9]\d{0,6}))?$/.exec(array) ?? [];
  const shards = Number(last) - Number(first) + 1;
  if (shards >= 1) return { options, shards, atOnce: atOnce === undefined ? undefined : Number(atOnce) };
  throw new InputError(`--array can't be ${quoted(array)}; write 1-N for N shards, or 1-N%K to run K at a time`);
}
