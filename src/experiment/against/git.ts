import { InputError } from "../../support/input_error.ts";

/** A hook or `git bisect run` sets these, and every git that we or a build start would then act on their repository. */
const REPOSITORY_VARIABLES = [
  "GIT_DIR",
  "GIT_COMMON_DIR",
  "GIT_WORK_TREE",
  "GIT_INDEX_FILE",
  "GIT_OBJECT_DIRECTORY",
  "GIT_PREFIX",
];

/** Git's own word that a command failed. */
export class GitError extends InputError {}

/** Has git, in this process and all that it starts, go by the folder that it stands in. */
export function forgetInheritedRepository(): void {
  for (const name of REPOSITORY_VARIABLES) Deno.env.delete(name);
}

/**
 * What git prints, less the last line's end. It refreshes no index, and runs no hook.
 * @throws GitError if it fails, and InputError if it is not installed.
 */
export async function git(cwd: string, ...args: string[]): Promise<string> {
  const quietly = ["--no-optional-locks", "-c", "core.hooksPath=/dev/null", "-c", "core.fsmonitor=false"];
  let output: Deno.CommandOutput;
  try {
    output = await new Deno.Command("git", { args: ["-C", cwd, ...quietly, ...args] }).output();
  } catch (error) {
    throw error instanceof Deno.errors.NotFound ? new InputError("--against needs git; install it") : error;
  }
  const [stdout, stderr] = [output.stdout, output.stderr].map((bytes) => new TextDecoder().decode(bytes));
  if (!output.success) throw new GitError(`git ${args[0]}: ${stderr!.trim()}`);
  return stdout!.replace(/\n$/, "");
}

/** The same, or undefined where git fails. */
export function gitOrNothing(cwd: string, ...args: string[]): Promise<string | undefined> {
  return git(cwd, ...args).catch((error) => error instanceof GitError ? undefined : Promise.reject(error));
}

/** The paths that a git command lists. */
export async function gitPaths(cwd: string, command: string, ...args: string[]): Promise<string[]> {
  return (await git(cwd, command, "-z", ...args)).split("\0").filter(Boolean);
}
