import { existsSync } from "node:fs";
import { atFile, replaceFile } from "./files.ts";
import type { Row } from "./row.ts";
import { RUNS_HEADER, runsLine } from "./runs_file.ts";

/**
 * Writes `runs.csv` anew. One whose header is not ours may hold a user's title or columns, and is kept beside it as
 * `runs.saved.csv`, or `runs.saved-2.csv` and so on.
 */
export function rewriteRuns(file: string, rows: Iterable<Row>): void {
  if (existsSync(file) && !RUNS_HEADER.startsWith(beginningOf(file))) {
    const copyName = (count: number): string => file.replace(/\.csv$/, `.saved${count > 1 ? `-${count}` : ""}.csv`);
    let count = 1;
    while (existsSync(copyName(count))) count++;
    atFile(copyName(count), () => Deno.copyFileSync(file, copyName(count)));
  }
  replaceFile(file, [RUNS_HEADER, ...Iterator.from(rows).map(runsLine)]);
}

function beginningOf(file: string): string {
  using opened = atFile(file, () => Deno.openSync(file));
  const bytes = new Uint8Array(RUNS_HEADER.length);
  return new TextDecoder().decode(bytes.subarray(0, opened.readSync(bytes) ?? 0));
}
