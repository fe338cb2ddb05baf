import type { Provenance, Spec } from "../../results/manifest.ts";
import type { ImportedLog } from "../../results/ompl/imported.ts";
import { distinct } from "../../support/lists.ts";
import { counted } from "../../support/printable.ts";
import { formatYaml } from "../../support/yaml.ts";
import type { Block, Section } from "../exhibit.ts";
import { commandLine, decimal, duration, listed } from "../format.ts";
import { Markup, markup } from "../markup.ts";
import { settingText } from "../study/entrants.ts";
import type { Source } from "../study/sources.ts";
import type { Study } from "../study/study.ts";

const MOST_LISTED = 12, MOST_SETTINGS = 60;

/** Where the figures come from, and how to get them again. */
export function provenanceSection(study: Study): Section {
  return { id: "provenance", title: "Provenance", parts: study.sources.map((source) => blocksOf(study, source)) };
}

function blocksOf({ sources, problems }: Study, source: Source): Block[] {
  const { spec, benches, imported } = source.manifest, heading = sources.length > 1 ? [{ heading: source.name }] : [];
  if (imported) return [...heading, ...logBlocks(source, imported)];
  const each = (textOf: (bench: Provenance) => string): string => {
    const all = distinct(benches.map(textOf)), rest = all.length - MOST_LISTED;
    return [...all.slice(0, MOST_LISTED), ...rest > 0 ? [`and ${rest} more`] : []].join("; ");
  };
  const facts = {
    "Ran": each(({ started, finished }) => `${moment(started)}, ${finished ? `to ${moment(finished)}` : "unfinished"}`),
    "Machine": each(({ cpu, cores, os, host }) => `${cpu}, ${counted(cores, "core")}, ${os}, host ${host}`),
    "Load": each(({ jobs, load }) => `${counted(jobs, "job")} at a time, load average ${decimal(load)} at the start`),
    "Versions": each(({ version, deno }) => `mms-bench ${version}, Deno ${deno}`),
    "Commit": each(({ commit, dirty }) => commit ? `${commit}${dirty ? ", with uncommitted changes" : ""}` : "none"),
    "Seeds": seedsText(spec.seeds),
    "Limits": `${duration(spec.time_limit)} and ${spec.memory_limit} MB for each run`,
  };
  const allow = spec.planners.some(({ command, module }) => command ?? module) ? ["--allow-commands"] : [];
  const benchLines = distinct(benches.map(({ spec_file: file }) => {
    const operands = file === null ? [] : [file.startsWith("-") ? `./${file}` : file];
    return commandLine(["deno", "task", "bench", ...operands, ...allow]);
  }));
  const run = problems.flatMap(({ outcomes }) => outcomes).find((outcome) => outcome.source === source)?.rows[0];
  return [
    ...heading,
    markup`${factList(facts)}<p>To repeat the bench:</p>${preformatted(benchLines.join("\n"))}${
      run && markup`<p>To repeat one run, give its results folder, here the current one, and any <code>run_id</code> of
        runs.csv:</p>${preformatted(commandLine(["deno", "task", "replay", ".", run.run_id, ...allow]))}`
    }<p>The spec, with every default filled in and the scenes by name:</p>${preformatted(specText(spec))}`,
  ];
}

/** All of it is the logs' own word. */
function logBlocks({ manifest: { spec, benches } }: Source, logs: readonly ImportedLog[]): Block[] {
  const each = <T>(items: readonly T[], textOf: (item: T) => string | null): string =>
    listed(distinct(items.map(textOf).filter((text) => text !== null && text !== "") as string[]), MOST_LISTED);
  const facts = {
    [logs.length > 1 ? "Logs" : "Log"]: each(logs, ({ file }) => file),
    "Written by": each(logs, ({ writer }) => writer),
    "Started": each(benches, ({ started }) => moment(started).replace(/^([\d-]+)T(.*)/, "$1 $2, local time")),
    "Machine": each(
      benches,
      ({ cpu, cores, host }) =>
        [cpu, cores && counted(cores, "core"), host && `host ${host}`].filter(Boolean).join(", "),
    ),
    "Commit": each(benches, ({ commit, dirty }) => commit && `${commit}${dirty ? ", with uncommitted changes" : ""}`),
    "Properties": each(logs, ({ properties }) => settingText(properties)),
    "Seeds": logs.every(({ seed }) => seed === null)
      ? seedsText(spec.seeds)
      : each(logs, ({ seed }) => seed && `${seed} for all runs together`),
    "Limits": `${duration(spec.time_limit)} and ${
      each(logs, ({ memory_limit }) => memory_limit ? `${memory_limit} MB` : "any memory")
    } for each run`,
  };
  const settings = distinct(logs.flatMap(({ planners, scene }) =>
    planners.flatMap(({ name, settings }) => {
      const text = settingText(settings);
      return text ? [`${name}${logs.length > 1 ? ` on ${scene}` : ""}: ${text}`] : [];
    })
  ));
  const rest = settings.length > MOST_SETTINGS ? [`and ${settings.length - MOST_SETTINGS} more`] : [];
  return [
    markup`${factList(facts)}<p>A log's runs can't be repeated from here.</p>${
      settings.length > 0 &&
      markup`<p>The planners' settings:</p>${preformatted([...settings.slice(0, MOST_SETTINGS), ...rest].join("\n"))}`
    }`,
  ];
}

/** A fact that is not known is left out. */
function factList(facts: Readonly<Record<string, string>>): Markup {
  const known = Object.entries(facts).filter(([, text]) => text !== "");
  return markup`<dl>${known.map(([term, text]) => markup`<dt>${term}</dt><dd>${text}</dd>`)}</dl>`;
}

function preformatted(text: string): Markup {
  return new Markup(`<pre>${text.trimEnd().split("\n").map((line) => markup`${line}`.source).join("\n")}</pre>`);
}

function moment(iso: string): string {
  return iso.replace(/^([\d-]+)T(\d\d:\d\d:\d\d)[.\d]*Z$/, "$1 $2 UTC");
}

function isFromOne(seeds: readonly number[]): boolean {
  return seeds.every((seed, i) => seed === i + 1);
}

function seedsText(seeds: readonly number[]): string {
  return seeds.length > 2 && isFromOne(seeds) ? `1 to ${seeds.length}` : listed(seeds.map(String), 40);
}

/** As a user writes it: without what the harness adds for itself, and with no list for a lone value. */
function specText(spec: Spec): string {
  const planners = spec.planners.map(({ label, planner, params, scenes, work_limit, command, module, persistent }) => ({
    label,
    planner: command ?? module ? undefined : planner,
    command,
    module,
    persistent,
    params: Object.keys(params).length === 0
      ? undefined
      : Object.fromEntries(Object.entries(params).map(([key, all]) => [key, all.length === 1 ? all[0] : all])),
    scenes: scenes.length < spec.scenes.length ? scenes : undefined,
    work_limit,
  }));
  const written = { ...spec, planners, seeds: isFromOne(spec.seeds) ? spec.seeds.length : spec.seeds };
  return formatYaml(JSON.parse(JSON.stringify(written, (_, value) => value ?? undefined)));
}
