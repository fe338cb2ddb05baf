import type { Provenance, Spec } from "../../results/manifest.ts";
import { distinct } from "../../support/lists.ts";
import { counted } from "../../support/printable.ts";
import { formatYaml } from "../../support/yaml.ts";
import type { Block, Section } from "../exhibit.ts";
import { commandLine, decimal, duration, listed } from "../format.ts";
import { Markup, markup } from "../markup.ts";
import type { Source } from "../study/sources.ts";
import type { Study } from "../study/study.ts";

/** Where the figures come from, and how to get them again. */
export function provenanceSection(study: Study): Section {
  return { id: "provenance", title: "Provenance", parts: study.sources.map((source) => blocksOf(study, source)) };
}

function blocksOf({ sources, problems }: Study, source: Source): Block[] {
  const { spec, benches } = source.manifest;
  const each = (textOf: (bench: Provenance) => string): string => distinct(benches.map(textOf)).join("; ");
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
    ...sources.length > 1 ? [{ heading: source.name }] : [],
    markup`<dl>${
      Object.entries(facts).map(([term, text]) => markup`<dt>${term}</dt><dd>${text}</dd>`)
    }</dl><p>To repeat the bench:</p>${preformatted(benchLines.join("\n"))}${
      run && markup`<p>To repeat one run, give its results folder, here the current one, and any <code>run_id</code> of
        runs.csv:</p>${preformatted(commandLine(["deno", "task", "replay", ".", run.run_id, ...allow]))}`
    }<p>The spec, with every default filled in and the scenes by name:</p>${preformatted(specText(spec))}`,
  ];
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
