import { isatty } from "node:tty";

/** How the installed command, which is a Node process, names itself. */
export const LAUNCHER_PREFIX = "--launcher=";

const PERIOD_MS = 200;

/** Makes this process and its launcher one to the user: it ends when that is killed, and `nohup` holds for both. */
export function followLauncher(pid: number): void {
  if (Deno.build.os === "windows") return;
  Deno.unrefTimer(setInterval(() => Deno.ppid === pid || Deno.kill(Deno.pid, "SIGKILL"), PERIOD_MS));
  // Node undoes what nohup sets up, but for leaving no terminal.
  if (![0, 1, 2].some(isatty)) Deno.addSignalListener("SIGHUP", () => {});
}
