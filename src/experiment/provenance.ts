import { availableParallelism, cpus, hostname, loadavg } from "node:os";
import { fileURLToPath } from "node:url";
import config from "../../deno.json" with { type: "json" };
import type { Provenance } from "../results/manifest.ts";

/** The root of mms-bench's own files, with a separator at its end. */
export const OWN_ROOT: string = fileURLToPath(new URL("../../", import.meta.url));

/** Half the cores, since runs that share a core disturb each other's times. */
export function defaultJobs(): number {
  return Math.max(1, availableParallelism() >> 1);
}

/** The facts of a bench that starts now, from a spec in `folder`. */
export async function provenanceOf(specFile: string | null, folder: string, jobs: number): Promise<Provenance> {
  return {
    started: new Date().toISOString(),
    finished: null,
    spec_file: specFile,
    version: config.version,
    ...await revisionAt(folder) ?? await ownRevision() ?? { commit: null, commit_date: null, dirty: null },
    deno: Deno.version.deno,
    os: `${Deno.build.os} ${Deno.build.arch}`,
    host: hostname(),
    cpu: cpus()[0]?.model.trim() ?? "unknown",
    cores: availableParallelism(),
    jobs,
    load: Number(loadavg()[0]!.toFixed(2)),
  };
}

type Revision = Pick<Provenance, "commit" | "commit_date" | "commit_depth" | "dirty">;

/** An installed copy may lie within a repository that is not ours. */
async function ownRevision(): Promise<Revision | undefined> {
  return await git(OWN_ROOT, "ls-files", "deno.json") ? await revisionAt(OWN_ROOT) : undefined;
}

async function revisionAt(folder: string): Promise<Revision | undefined> {
  const [commit, commit_date] =
    (await git(folder, "log", "-1", "--no-show-signature", "--format=%H %cI"))?.split(" ") ?? [];
  if (!commit || !commit_date) return undefined;
  const commit_depth = Number(await git(folder, "rev-list", "--count", commit)) || undefined;
  // Results are untracked files themselves.
  const dirty = await git(folder, "status", "--porcelain", "--untracked-files=no") !== "";
  return { commit, commit_date, commit_depth, dirty };
}

/** What git prints, or undefined if it fails or is not installed. */
async function git(cwd: string, ...args: string[]): Promise<string | undefined> {
  try {
    const { success, stdout } = await new Deno.Command("git", { cwd, args: ["--no-optional-locks", ...args] }).output();
    return success ? new TextDecoder().decode(stdout).trim() : undefined;
  } catch {
    return undefined;
  }
}
