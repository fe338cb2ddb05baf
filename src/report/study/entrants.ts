import type { ParamValue } from "../../planners/planner.ts";
import type { PlannerSpec } from "../../results/manifest.ts";
import type { Row } from "../../results/row.ts";
import { ascending, distinct, groups } from "../../support/lists.ts";
import { type Look, looksOf } from "../look.ts";
import type { Source } from "./sources.ts";

/** Parameters by name. One that a configuration does not set is missing. */
export type Setting = Readonly<Record<string, ParamValue | undefined>>;

/** A label of the spec, with all of its configurations. */
export interface Entrant {
  /** The label, and its source where another source has the same one. */
  readonly name: string;
  readonly spec: PlannerSpec;
  /** The parameters in which its configurations differ. A tuned label has none: it is its winner on each scene. */
  readonly swept: readonly string[];
  readonly configurations: readonly Configuration[];
}

/** What a curve in a chart, or a row in a table, stands for. */
export interface Configuration {
  readonly name: string;
  readonly entrant: Entrant;
  /** The values of the entrant's swept parameters. */
  readonly setting: Setting;
  readonly look: Look;
}

/** The measured rows of one label in one source. */
export interface Entry {
  readonly source: Source;
  readonly spec: PlannerSpec;
  readonly rows: readonly Row[];
}

/** A configuration's rows in one source. */
export interface ConfigurationRows {
  readonly configuration: Configuration;
  readonly source: Source;
  readonly rows: readonly Row[];
}

/** The rows of all sources by configuration, in the specs' order whatever the order of the rows. */
export function rowsByConfiguration(sources: readonly Source[]): ConfigurationRows[] {
  const teams = groups(sources.flatMap(entriesOf), ({ spec }) => spec.label).flatMap((entries) => {
    const { label } = entries[0]!.spec;
    if (areOnePlanner(entries)) return [{ name: label, entries }];
    return entries.map((entry) => ({ name: `${label} (${entry.source.name})`, entries: [entry] }));
  }).map((team) => ({ ...team, spec: team.entries[0]!.spec, ...sweepOf(team.entries) }));
  const looks = looksOf(
    teams.map(({ spec, swept, variants }) => ({
      planner: spec.planner,
      configurations: variants.length,
      period: distinct(variants.map(({ setting }) => setting[swept.at(-1) ?? ""])).length,
    })),
  );

  return teams.flatMap(({ name, entries, spec, swept, variants }, i) => {
    const configurations: Configuration[] = [], entrant: Entrant = { name, spec, swept, configurations };
    const byParams = entries.map(({ rows }) => Map.groupBy(rows, (row) => row.params));
    return variants.flatMap(({ setting, params }, j) => {
      const fullName = swept.length > 0 ? `${name} ${settingText(setting)}` : name;
      const configuration = { name: fullName, entrant, setting, look: looks[i]![j]! };
      configurations.push(configuration);
      return entries.map(({ source }, k) => (
        { configuration, source, rows: params.flatMap((text) => byParams[k]!.get(text) ?? []) }
      ));
    });
  });
}

/** As in "layers=10 segments=256". */
export function settingText(setting: Setting): string {
  return Object.entries(setting).map(([key, value]) => `${key}=${valueText(value)}`).join(" ");
}

/** A parameter's value as the spec writes it. */
export function valueText(value: ParamValue | undefined): string {
  return String(value ?? "unset");
}

/** Some of the parameters in a row's `params`. */
export function settingOf(params: string, keys: readonly string[]): Setting {
  const all = new Map<string, ParamValue>(Object.entries(JSON.parse(params)));
  return Object.fromEntries(keys.map((key) => [key, all.get(key)]));
}

function entriesOf(source: Source): Entry[] {
  const byLabel = Map.groupBy(source.rows.filter((row) => row.phase === "measure"), (row) => row.label);
  return source.manifest.spec.planners.flatMap((spec) => {
    const rows = byLabel.get(spec.label);
    return rows ? [{ source, spec, rows }] : [];
  });
}

/** Sources that ran one planner on different scenes add up. Any others are kept apart: runs are never pooled. */
function areOnePlanner(entries: readonly Entry[]): boolean {
  const scenes = entries.flatMap(({ rows }) => distinct(rows.map((row) => row.scene)));
  const kinds = entries.map((entry) => JSON.stringify([entry.spec.planner, entry.spec.params, isTuned(entry)]));
  return distinct(scenes).length === scenes.length && distinct(kinds).length === 1;
}

/** Whether tuning chose among the label's configurations, and only its choices were measured. */
function isTuned({ source, spec, rows }: Entry): boolean {
  const winners = source.manifest.winners.filter(({ label }) => label === spec.label);
  const chosen = new Set(winners.map(({ scene, robot_scale, params }) => `${robot_scale} ${params} ${scene}`));
  return rows.every(({ scene, robot_scale, params }) => chosen.has(`${robot_scale} ${params} ${scene}`));
}

interface Sweep {
  readonly swept: string[];
  /** For each configuration, the texts of `params` that its rows have. */
  readonly variants: { readonly setting: Setting; readonly params: readonly string[] }[];
}

function sweepOf(entries: readonly Entry[]): Sweep {
  const texts = distinct(entries.flatMap(({ rows }) => rows.map((row) => row.params))).sort();
  if (isTuned(entries[0]!)) return { swept: [], variants: [{ setting: {}, params: texts }] };
  const listed = new Map(Object.entries(entries[0]!.spec.params));
  const keys = distinct([...listed.keys(), ...texts.flatMap((text) => Object.keys(JSON.parse(text)))]);
  const settings = texts.map((text) => settingOf(text, keys));
  const swept = keys.filter((key) => settings.some((setting) => setting[key] !== settings[0]![key]));
  const place = (key: string, { [key]: value }: Setting): number =>
    typeof value === "number" ? value : listed.get(key)?.indexOf(value!) ?? -1;
  const variants = texts.map((text) => ({ setting: settingOf(text, swept), params: [text] })).sort((a, b) =>
    swept.reduce((order, key) => order || ascending(place(key, a.setting), place(key, b.setting)), 0)
  );
  return { swept, variants };
}
