// Slips in a command that leave its answers valid, or leave it silent, so that no crash tells of them.
import { nearestName } from "../../support/nearest_name.ts";
import { quoted } from "../../support/printable.ts";
import type { Outcome } from "../outcome.ts";
import { ANSWER_KEYS } from "./command_answer.ts";
import type { Source } from "./protocol.ts";

/** A command's own time can't pass ours by this factor, unless it is in another unit or sums several threads. */
const MOST_TIME_OVER_WALL = 2;

/** What a command's author should hear about an outcome. The words do not depend on its figures. */
export function slipsIn(outcome: Outcome, { persistent }: Source): string[] {
  const { claim, time_s, wall_s, keys } = outcome;
  if (keys === undefined) {
    const isSilent = persistent && claim === "timeout" && wall_s === undefined;
    return isSilent ? ["no line came from it; if it printed one, it must end it and flush stdout"] : [];
  }
  const absent = ANSWER_KEYS.filter((key) => !keys.includes(key));
  const slips = keys.filter((key) => !ANSWER_KEYS.includes(key)).flatMap((key) => {
    const meant = nearestName(key, absent);
    return meant === undefined ? [] : [`its key ${quoted(key)} is ignored; did you mean "${meant}"?`];
  });
  if (time_s > MOST_TIME_OVER_WALL * wall_s!) slips.push("its time_s is far more than the run took; is it in seconds?");
  return slips;
}
