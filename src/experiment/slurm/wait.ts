import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../support/input_error.ts";
import { distinct, groups } from "../../support/lists.ts";
import { cancel, type Job, type QueuedTask, tasksOf } from "./scheduler.ts";

/** The pause between two looks at the queue is a tenth of the wait so far, within these: others share the controller. */
const LEAST_PAUSE_MS = 1000, MOST_PAUSE_MS = 60_000;

/** A controller that is busy or restarting answers again within so many looks. */
const MOST_FAILURES = 20;

/**
 * Waits until no task of a job can write any more, and gives the tasks as they were last seen. The signal cancels the
 * job, and the wait then goes on until it has ended.
 * @throws InputError if squeue keeps failing.
 */
export async function waitFor(job: Job, signal: AbortSignal, onNote: (text: string) => void): Promise<QueuedTask[]> {
  const seen = new Map<number, QueuedTask>();
  let beganMs = performance.now(), isCancelled = false, failures = 0, told = "";
  while (true) {
    if (signal.aborted && !isCancelled) {
      onNote(`Cancelling job ${job.id}. ${await cancel(job)}`.trimEnd());
      [isCancelled, beganMs] = [true, performance.now()];
    }
    const tasks = await tasksOf(job);
    if (typeof tasks !== "string") {
      for (const task of tasks) seen.set(task.index, task);
      if (tasks.every(({ hasEnded }) => hasEnded)) return [...seen.values()];
      failures = 0;
    } else if (++failures === MOST_FAILURES) {
      throw new InputError(
        `job ${job.id} may go on, but squeue fails (${tasks}); run the command again to wait for it`,
      );
    }
    const news = `job ${job.id}: ${typeof tasks === "string" ? `squeue fails (${tasks}); trying again` : tally(tasks)}`;
    if (news !== told) onNote(told = news);
    const pause = Math.min(Math.max((performance.now() - beganMs) / 10, LEAST_PAUSE_MS), MOST_PAUSE_MS);
    await sleep(pause, undefined, isCancelled ? {} : { signal }).catch(() => {});
  }
}

/** As in "2 running, 5 pending (Resources)". */
function tally(tasks: readonly QueuedTask[]): string {
  return groups(tasks, ({ state }) => state).map((some) => {
    const { state } = some[0]!, reasons = distinct(some.map(({ reason }) => reason)).filter((why) => why !== "None");
    const why = state === "PENDING" && reasons.length > 0 ? ` (${reasons.join(", ")})` : "";
    return `${some.length} ${state.toLowerCase()}${why}`;
  }).sort().join(", ");
}
