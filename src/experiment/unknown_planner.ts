import { PLANNERS } from "../planners/registry.ts";
import { suggestion } from "../support/nearest_name.ts";
import { quoted } from "../support/printable.ts";

/** The cause and the cure, for a name that no built-in planner has. It may be that of a user's file. */
export function whyNoPlanner(name: string): string {
  const isFile = /[/\\]|\.[a-z]+$/i.test(name);
  if (!isFile) return `unknown planner ${quoted(name)}; ${suggestion(name, PLANNERS.map((known) => known.name))}`;
  const entry = /\.[cm]?[jt]s$/i.test(name) ? `{module: ${quoted(name)}}` : "{command: [PROGRAM, ARGUMENT…]}";
  return `${quoted(name)} is no built-in planner; bench runs one of your own, from a spec that lists it as ${entry} ` +
    "(see docs/own_planner.md)";
}
