// What a worker asks of the operating system. Linux tells the most; elsewhere a process group has to do.
import process from "node:process";
import { cString, libc, systemFile, systemFolder } from "./libc.ts";

const IS_LINUX = Deno.build.os === "linux";
const PR_SET_CHILD_SUBREAPER = 36, WNOHANG = 1, O_NONBLOCK = 0o4000, POLLIN = 1;
/** The unit of the times in /proc, on every Linux. */
const TICKS_PER_SECOND = 100;

/** Makes orphans among this process's descendants its children, so that even a daemon can be found and ended. */
export function adoptOrphans(): void {
  libc()?.prctl(PR_SET_CHILD_SUBREAPER, 1n, 0n, 0n, 0n);
}

/** The processes that descend from one, by default this one. */
export function descendants(pid = Deno.pid): number[] {
  const threads = systemFolder(`/proc/${pid}/task`);
  const children = threads.flatMap((thread) => procFile(`${pid}/task/${thread}/children`).match(/\d+/g) ?? []);
  return children.map(Number).flatMap((child) => [child, ...descendants(child)]);
}

/** Kills a process group that may have ended already. Its number is that of the process that leads it. */
export function killGroup(pid: number): void {
  orNothing(() => Deno.kill(Deno.build.os === "windows" ? pid : -pid, "SIGKILL"));
}

/** Kills all that descend from this process, and waits until they have gone. */
export function endDescendants(): void {
  const deadline = performance.now() + 2000;
  for (let left = descendants(); left.length > 0 && performance.now() < deadline; left = descendants()) {
    for (const pid of left) orNothing(() => Deno.kill(pid, "SIGKILL"));
    while (libc()!.waitpid(-1, null, WNOHANG) > 0);
  }
}

/** The resident memory of some processes together, or the peak of one of them if that is more. 0 if it is unknown. */
export function memoryMbOf(pids: readonly number[]): number {
  // Linux's maxRSS is of no use: a process inherits it from its parent.
  if (!IS_LINUX) return pids.includes(Deno.pid) ? process.resourceUsage().maxRSS / 1024 : 0;
  let total = 0, peak = 0;
  for (const pid of pids) {
    const status = procFile(`${pid}/status`);
    total += Number(/VmRSS:\s*(\d+)/.exec(status)?.[1] ?? 0);
    peak = Math.max(peak, Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? 0));
  }
  return Math.max(total, peak) / 1024;
}

/** The CPU seconds of this process, on all of its threads. */
export function ownCpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** The CPU seconds of all descendants, living and dead. NaN if they are unknown. */
export function descendantsCpuSeconds(): number {
  // After the name in brackets: a process's user and system time, then those of the children that it has waited for.
  const ticksOf = (pid: number): number[] =>
    procFile(`${pid}/stat`).split(") ").at(-1)!.split(" ").slice(11, 15).map(Number);
  const ticks = [...ticksOf(Deno.pid).slice(2), ...descendants().flatMap(ticksOf)];
  return IS_LINUX ? ticks.reduce((sum, count) => sum + count, 0) / TICKS_PER_SECOND : NaN;
}

/** Whether a process has yet to read something that is in the pipe on its stdin. Undefined if that is unknown. */
export function hasUnreadInput(pid: number): boolean | undefined {
  const descriptor = libc()?.open(cString(`/proc/${pid}/fd/0`), O_NONBLOCK) ?? -1;
  if (descriptor < 0) return undefined;
  const watch = Int32Array.of(descriptor, POLLIN);
  libc()!.poll(watch, 1n, 0);
  libc()!.close(descriptor);
  return ((watch[1]! >> 16) & POLLIN) !== 0;
}

/** A process may end at any moment, and its files with it. */
function procFile(name: string): string {
  return systemFile(`/proc/${name}`);
}

function orNothing<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch {
    return undefined;
  }
}
