// Runs the command line as a user does, in a process of its own.
import { fileURLToPath } from "node:url";

/** The root of the checkout, with a separator at its end. */
export const ROOT = fileURLToPath(new URL("../../", import.meta.url));

/** The arguments that make Deno start `mms-bench`. */
export const LAUNCH = ["run", "-RWES", "--allow-run", "--config", `${ROOT}deno.json`, `${ROOT}src/cli/main.ts`];

/** Runs `mms-bench ...args` to its end, and gives `{ code, stdout, stderr }`. */
export async function cli(args, { cwd = ROOT, env = {} } = {}) {
  const options = { args: [...LAUNCH, ...args], cwd, env: { NO_COLOR: "1", ...env } };
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), options).output();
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
