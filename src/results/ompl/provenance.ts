import { basename } from "node:path";
import type { Provenance } from "../manifest.ts";
import type { ImportedLog } from "./imported.ts";
import type { Log } from "./log.ts";
import type { Origin } from "./own.ts";

/** The bench that wrote a log. What the log does not say is empty, or 0. */
export function benchOf(log: Log, origin: Origin | undefined): Provenance {
  // OMPL writes the local time and no zone, and so do we for its logs.
  const [, day, time] = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)/.exec(log.started) ?? [];
  const began = Date.parse(`${day}T${time}Z`), zone = origin && !origin.numbered ? "Z" : "";
  const after = (seconds: number): string => {
    const moment = new Date(began + 1000 * seconds);
    return Number.isNaN(moment.getTime()) ? "" : moment.toISOString().replace(/\.\d+Z$/, zone);
  };
  return {
    started: after(0),
    finished: after(log.seconds),
    spec_file: null,
    version: origin ? log.version : "",
    commit: origin?.commit ?? null,
    commit_date: origin?.commit_date ?? null,
    dirty: origin?.dirty ?? null,
    deno: "",
    os: "",
    host: log.host,
    // The text is that of lscpu on Linux, and of sysctl on macOS.
    cpu: /^(?:model name|machdep\.cpu\.brand_string)[ \t]*:(.*)/im.exec(log.machine)?.[1]?.trim() ?? "",
    cores: Number(/^(?:CPU\(s\)|hw\.ncpu): *(\d{1,6})$/m.exec(log.machine)?.[1] ?? 0),
    jobs: 0,
    load: 0,
  };
}

/** What else a manifest keeps of a log. */
export function importedOf(
  { file, log, origin, scene }: { file: string; log: Log; origin: Origin | undefined; scene: string },
): ImportedLog {
  return {
    file: basename(file),
    writer: `${log.library} ${log.version}`.trim(),
    scene,
    properties: Object.fromEntries(origin ? [] : log.properties.map(({ name, value }) => [name, value])),
    seed: origin && !origin.numbered ? null : log.seed ?? "",
    memory_limit: log.memoryLimit ?? null,
    planners: log.planners.map(({ name, settings }) => ({ name, settings })),
  };
}
