// What `plan` says after the rows of its path.
import type { Bracket, Trial } from "../experiment/max_scale.ts";
import type { PlanResult } from "../experiment/plan.ts";
import type { Scene } from "../scene/scene.ts";
import { counted, printable, quoted } from "../support/printable.ts";

/** Which run it was. */
export type RunName = Pick<PlanResult, "planner" | "seed" | "query">;

/** The lines that sum up an answer. */
export function answerLines(result: PlanResult, scene: Scene): string[] {
  const { status, path, proof, reason } = result, head = `${status}: ${runText(result, scene, result.time_s)}`;
  if (proof !== null) return [head, `No path exists: ${proofText(result)} shows it, and has passed the check.`];
  if (path === null) return [reason === null ? head : `${head}; ${printable(reason)}`];
  const found = rounded(result.path_length!);
  const length = result.shortened_length === null
    ? found
    : `${rounded(result.shortened_length)}, shortened from ${found}`;
  return [`${head}; ${counted(path.length, "pose")}, length ${length}`];
}

/** The lines that sum up a bracket. They claim nothing of a scale that was not shown. */
export function bracketLines(bracket: Bracket, run: RunName, scene: Scene): string[] {
  const { low, high, trials, time_s } = bracket;
  return [
    `max-scale: ${runText(run, scene, time_s)}; ${counted(trials, "scale")} tried`,
    low ? `At scale ${low.scale} there is a path.` : "No scale that was tried gave a path.",
    high
      ? `At scale ${high.scale} there is none: ${whyNone(high)}.`
      : "No scale that was tried was shown to have none.",
    ...conclusionOf(bracket),
  ];
}

function whyNone({ collision, result }: Trial): string {
  return collision ?? `${proofText(result!)} has passed the check`;
}

function conclusionOf({ low, high, isNested }: Bracket): string[] {
  const gap = low && high && `${Number((100 * (high.scale / low.scale - 1)).toPrecision(2))}% apart`;
  if (isNested) return gap ? [`The largest scale that fits is between the two, which are ${gap}.`] : [];
  const caveat =
    "Scaled about its origin, this robot does not hold its smaller copies, so nothing follows for other scales.";
  return [gap ? `The two are ${gap}. ${caveat}` : caveat];
}

function proofText({ proof }: PlanResult): string {
  return `a proof over ${counted(proof!.intervals.length, "interval")} of angles`;
}

function runText({ planner, seed, query }: RunName, { name }: Scene, seconds: number): string {
  return `query ${query} of ${quoted(name)}, by ${planner} with seed ${seed}, in ${rounded(seconds)} s`;
}

function rounded(value: number): number {
  return Number(value.toPrecision(4));
}
