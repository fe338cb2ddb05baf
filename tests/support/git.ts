import { assert } from "./assert.ts";

/** Runs git in a folder, whatever the user has configured, and gives what it prints. */
export function git(cwd, ...args) {
  const settings = ["user.name=test", "user.email=test@example.invalid", "commit.gpgsign=false"];
  const command = new Deno.Command("git", { cwd, args: [...settings.flatMap((one) => ["-c", one]), ...args] });
  const { success, stdout, stderr } = command.outputSync();
  assert.ok(success, `git ${args.join(" ")}: ${new TextDecoder().decode(stderr)}`);
  return new TextDecoder().decode(stdout).trim();
}
