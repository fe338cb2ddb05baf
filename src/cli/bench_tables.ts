// What `bench` prints.
import type { Agenda } from "../experiment/agenda.ts";
import type { Field } from "../experiment/runs.ts";
import { duration, durationInterval, NONE, t80Name } from "../report/format.ts";
import type { Manifest, Spec, Winner } from "../results/manifest.ts";
import type { Results } from "../results/results.ts";
import type { Row } from "../results/row.ts";
import { STATUS_COLUMNS, type Summary } from "../results/summary.ts";
import { MINIMUM_RUNS, runsForUpperEnd } from "../stats/quantile.ts";
import { counted, printable } from "../support/printable.ts";
import { span } from "./progress_line.ts";
import { textTable } from "./text_table.ts";

const MOST_LINES = 200;
const FAULTS: readonly Row["status"][] = ["crashed", "out-of-memory", "invalid-path", "invalid-proof"];

/** The figures of a results folder, and all that a reader must know beside them. */
export function summaryText({ manifest, summary, rows }: Results): string {
  const measured = summary.filter(({ phase }) => phase === "measure"), shown = measured.slice(0, MOST_LINES);
  const { spec } = manifest, hasQueries = measured.some(({ query }) => query > 0);
  const fixed = new Set(spec.planners.filter((planner) => planner.fixed_budget).map(({ label }) => label));
  const table = textTable<Summary>([
    { title: "scene", cell: ({ scene }) => scene },
    { title: "query", isNumeric: true, cell: ({ query }) => hasQueries ? String(query) : "" },
    { title: "scale", isNumeric: true, cell: ({ robot_scale }) => scaleText(robot_scale, spec) },
    { title: "planner", cell: (line) => configurationName(line, spec) },
    { title: "solved", isNumeric: true, cell: ({ solved, runs }) => `${solved}/${runs}` },
    { title: t80Name(spec.required_success), isNumeric: true, cell: ({ t80_s }) => timeText(t80_s) },
    { title: "95% interval", cell: intervalText },
    { title: "median", isNumeric: true, cell: ({ median_s }) => timeText(median_s) },
    {
      title: "preprocessing",
      isNumeric: true,
      cell: (line) => fixed.has(line.label) ? timeText(line.median_preprocessing_s) : "",
    },
    { title: "proved no-path", isNumeric: true, cell: (line) => line.no_path > 0 ? String(line.no_path) : "" },
    { title: "failures", cell: failuresText },
  ], shown);
  const remarks = [
    measured.length > shown.length && `summary.csv has ${counted(measured.length - shown.length, "more line")}.`,
    ...caveats(measured, spec),
    ...faultExamples(rows),
  ];
  return [tuningText(manifest), table, remarks.filter(Boolean).join("\n")].filter(Boolean).join("\n\n");
}

/** What a bench would do. */
export function agendaText(agenda: Agenda, jobs: number): string {
  const { spec } = agenda.manifest, undecided = new Set(agenda.undecided);
  const count = (runs: IteratorObject<unknown>): number => runs.reduce((sum: number) => sum + 1, 0);
  const lines = [...Map.groupBy(agenda.fields, (field) => field[0]!.planner.label)].map(([label, fields]) => ({
    label,
    fields,
    tuning: count(agenda.tuningRuns(fields.filter((field) => undecided.has(field)))),
    measuring: count(agenda.measuringRuns(fields)),
  }));
  const scenesOf = (fields: readonly Field[]): number =>
    new Set(fields.map((field) => field[0]!.stage.scene.name)).size;
  const table = textTable<typeof lines[number]>([
    { title: "planner", cell: ({ label }) => label },
    { title: "configurations", isNumeric: true, cell: ({ fields }) => String(fields[0]!.length) },
    { title: "scenes", isNumeric: true, cell: ({ fields }) => String(scenesOf(fields)) },
    { title: "tuning runs", isNumeric: true, cell: ({ tuning }) => tuning > 0 ? `up to ${tuning}` : "" },
    { title: "runs", isNumeric: true, cell: ({ measuring }) => String(measuring) },
  ], lines);
  const total = lines.reduce((sum, { tuning, measuring }) => sum + tuning + measuring, 0);
  const worst = `${span(total * spec.time_limit / jobs)} with ${counted(jobs, "job")}`;
  const runs = `${undecided.size > 0 ? "up to " : ""}${counted(total, "run")}`;
  return `${table}\n\n${
    printable(spec.name)
  }: ${runs} to do. If each took its limit of ${spec.time_limit} s, that would be ${worst}.`;
}

function tuningText({ winners, spec }: Manifest): string {
  const order = (
    winner: Winner,
  ): number[] => [
    spec.scenes.indexOf(winner.scene),
    winner.robot_scale,
    spec.planners.findIndex(({ label }) => label === winner.label),
  ];
  const sorted = winners.toSorted((a, b) => order(a).map((rank, i) => rank - order(b)[i]!).find(Boolean) ?? 0);
  return textTable<Winner>([
    { title: "scene", cell: ({ scene }) => scene },
    { title: "scale", isNumeric: true, cell: ({ robot_scale }) => scaleText(robot_scale, spec) },
    { title: "tuning chose", cell: (winner) => configurationName(winner, spec) },
    { title: "of", isNumeric: true, cell: ({ candidates }) => String(candidates) },
    { title: "solved", isNumeric: true, cell: ({ solved, runs }) => `${solved}/${runs}` },
    {
      title: "on the tuning seeds",
      cell: ({ qualified, ranked_by, score_s }) =>
        qualified ? `${ranked_by} ${timeText(score_s)}` : "none qualified; this came closest",
    },
  ], sorted.slice(0, MOST_LINES));
}

/** A label, and the parameters in which its configurations differ. */
function configurationName({ label, params }: Pick<Row, "label" | "params">, spec: Spec): string {
  const sweep = spec.planners.find((planner) => planner.label === label)?.params ?? {};
  const values = Object.entries(JSON.parse(params)).filter(([name]) => sweep[name]?.length !== 1);
  return [label, ...values.map(([name, value]) => `${name}=${value}`)].join(" ");
}

function scaleText(scale: number, spec: Spec): string {
  return spec.robot_scale.some((each) => each !== 1) ? String(scale) : "";
}

function timeText(seconds: number | null): string {
  if (seconds === null) return NONE;
  return seconds === Infinity ? "not reached" : duration(seconds);
}

function intervalText({ t80_s: value, t80_low_s: low, t80_high_s: high }: Summary): string {
  return value === null || low === Infinity ? "" : durationInterval({ value, low: low!, high: high! });
}

function failuresText(line: Summary): string {
  const counts = Object.entries(STATUS_COLUMNS).filter(([status, column]) => status !== "no-path" && line[column] > 0);
  return counts.map(([status, column]) => `${line[column]} ${status}`).join(", ");
}

function caveats(lines: readonly Summary[], { required_success }: Spec): (string | false)[] {
  const sum = (column: "invalid_query" | "wrong_no_path"): number =>
    lines.reduce((total, line) => total + line[column], 0);
  const enough = runsForUpperEnd(required_success);
  return [
    lines.some(({ runs }) => runs > 0 && runs < MINIMUM_RUNS) &&
    `Fewer than ${MINIMUM_RUNS} runs give no t80; add seeds.`,
    enough < Infinity && lines.some(({ runs }) => runs >= MINIMUM_RUNS && runs < enough) &&
    `With fewer than ${enough} runs the interval has no upper end.`,
    sum("invalid_query") > 0 &&
    `Left out of every figure: ${
      counted(sum("invalid_query"), "run")
    } in which the scaled robot collides at the start or the goal.`,
    sum("wrong_no_path") > 0 &&
    `WRONG: ${counted(sum("wrong_no_path"), "run")} said that there is no path where another run found one.`,
  ];
}

/** One reason for each label's each kind of fault, so that a broken planner can be mended from the terminal. */
function faultExamples(rows: readonly Row[]): string[] {
  const groups = Map.groupBy(
    rows.filter(({ status }) => FAULTS.includes(status)),
    (row) => `${row.label}: ${row.status}`,
  );
  return [...groups].map(([kind, all]) =>
    printable(`${kind} in ${counted(all.length, "run")}, such as ${all[0]!.run_id}: ${all[0]!.reason}`)
  );
}
