// Runs the command line as a user does, in a process of its own.
import { fileURLToPath } from "node:url";
import { assert } from "./assert.ts";

/** The root of the checkout, with a separator at its end. */
export const ROOT = fileURLToPath(new URL("../../", import.meta.url));

/** The arguments that make Deno start `mms-bench`, without its own notices of downloads on stderr. */
export const LAUNCH = [
  "run",
  "--quiet",
  "-RWES",
  "--allow-run",
  "--config",
  `${ROOT}deno.json`,
  `${ROOT}src/cli/main.ts`,
];

/** Runs `mms-bench ...args` to its end, with `input` on its stdin, and gives `{ code, stdout, stderr }`. */
export async function cli(args, { cwd = ROOT, env = {}, input = "" } = {}) {
  const options = { args: [...LAUNCH, ...args], cwd, env: { NO_COLOR: "1", ...env }, stdout: "piped", stderr: "piped" };
  const child = new Deno.Command(Deno.execPath(), { ...options, stdin: input ? "piped" : "null" }).spawn();
  const [{ code, stdout, stderr }] = await Promise.all([
    child.output(),
    input && new Blob([input]).stream().pipeTo(child.stdin),
  ]);
  return { code, stdout: new TextDecoder().decode(stdout), stderr: new TextDecoder().decode(stderr) };
}

/** Calls `use` with a new folder that holds `files` (text or bytes, by name), and removes the folder afterwards. */
export async function inFolder(files, use) {
  const folder = await Deno.makeTempDir({ prefix: "mms-bench-test-" });
  try {
    for (const [name, content] of Object.entries(files)) {
      await Deno.writeFile(
        `${folder}/${name}`,
        typeof content === "string" ? new TextEncoder().encode(content) : content,
      );
    }
    return await use(folder);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

/** Asserts that a command was refused: exit code 2, no result, and a message that matches, with no stack trace. */
export function assertBadInput({ code, stdout, stderr }, message) {
  assert.match(stderr, message);
  assert.doesNotMatch(stderr, /^\s+at |this is a bug/m);
  assert.deepEqual({ code, stdout }, { code: 2, stdout: "" });
}
