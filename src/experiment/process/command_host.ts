import type { Scene } from "../../scene/scene.ts";
import { type CommandAnswer, parseAnswer } from "./command_answer.ts";
import { CommandProcess } from "./command_process.ts";
import { endOf } from "./output.ts";
import { GRACE, type Job, reply, type Source } from "./protocol.ts";
import { descendantsCpuSeconds } from "./system.ts";
import type { Watch } from "./watch.ts";

/** What a command printed for one request. */
interface Exchange {
  readonly text: string;
  /** By our clock, less a persistent command's start-up. */
  readonly seconds: number;
}

/** Runs a user's command from within a worker. */
export class CommandHost {
  readonly #source: Source;
  readonly #watch: Watch;
  /** A persistent command, between two requests. */
  #waiting: CommandProcess | undefined;

  constructor(source: Source, watch: Watch) {
    this.#source = source;
    this.#watch = watch;
  }

  /** The queries of a shared roadmap are asked in turn, each with what is left of the limits. */
  async run(job: Job, json: string): Promise<void> {
    const scene: Scene = JSON.parse(json), { seed, params } = job, cpuBefore = descendantsCpuSeconds();
    let time_s = 0, wall_s = 0, work: number | undefined, preprocessing_s: number | undefined;
    for (const [turn, index] of job.queries.entries()) {
      const time_limit = job.time_limit - time_s;
      const work_limit = job.work_limit === null ? undefined : Math.max(0, job.work_limit - (work ?? 0));
      if (time_limit <= 0) {
        reply({ type: "outcome", outcome: { claim: "timeout", time_s, wall_s, work, preprocessing_s } });
        continue;
      }
      const keep_roadmap = turn > 0 || undefined;
      const request = JSON.stringify({
        scene,
        query: scene.queries[index],
        seed,
        time_limit,
        work_limit,
        params,
        keep_roadmap,
      });
      const began = performance.now();
      const { text, seconds } =
        await (this.#source.persistent ? this.#askAgain(request, time_limit) : this.#askOnce(request, time_limit));
      wall_s += secondsSince(began);
      const peak_memory_mb = this.#watch.release() || undefined, answer = this.#answerIn(text);

      const own = answer.time_s ?? seconds;
      time_s += own;
      if (answer.work !== undefined) work = (work ?? 0) + answer.work;
      if (turn === 0) preprocessing_s = answer.preprocessing_s;
      const query_s = preprocessing_s === undefined ? undefined : Math.max(0, own - (answer.preprocessing_s ?? 0));
      const cpu_s = descendantsCpuSeconds() - cpuBefore;
      reply({
        type: "outcome",
        outcome: { ...answer, time_s, wall_s, work, preprocessing_s, query_s, cpu_s, peak_memory_mb },
      });
    }
  }

  async #askOnce(request: string, timeLimit: number): Promise<Exchange> {
    this.#watch.allow(this.#source.startup_limit! + timeLimit);
    const began = performance.now(), command = new CommandProcess(this.#source.command!, this.#watch);
    command.send(request);
    command.closeInput();
    const status = await command.exited, seconds = secondsSince(began);
    this.#watch.release();
    await command.end();
    if (!status.success) this.#crash(endOf(status));
    return { text: command.takeOutput(), seconds };
  }

  async #askAgain(request: string, timeLimit: number): Promise<Exchange> {
    // What it printed unasked would pass for this run's answer.
    if (this.#waiting?.hasExited || this.#waiting?.takeOutput().trim()) await this.#dismiss();
    const isNew = this.#waiting === undefined;
    this.#watch.allow(timeLimit + (isNew ? this.#source.startup_limit! : GRACE));
    let began = performance.now();
    const command = this.#waiting ??= new CommandProcess(this.#source.command!, this.#watch);
    const answered = Promise.race([command.nextLine(), command.exited]), sent = command.send(request);
    if (isNew) {
      // Its start-up ends when it reads the request. That was after the last look that found the request unread.
      await Promise.race([sent, answered]);
      const lastUnread = await command.untilRead();
      if (lastUnread !== undefined) {
        began = lastUnread;
        this.#watch.allow(timeLimit + GRACE);
      }
    }
    const status = await answered, seconds = secondsSince(began);
    if (!status) return { text: command.takeOutput(), seconds };

    await this.#dismiss();
    const text = command.takeOutput();
    if (status.success && text.trim() !== "") return { text, seconds };
    // It may have been on its way out since its last answer, which is no fault of this run.
    if (status.success && !isNew) return await this.#askAgain(request, timeLimit);
    return this.#crash(`${endOf(status)} before it answered`);
  }

  async #dismiss(): Promise<void> {
    await this.#waiting?.end();
    this.#waiting = undefined;
  }

  #answerIn(text: string): CommandAnswer {
    const answer = parseAnswer(text);
    return typeof answer === "string" ? this.#crash(answer) : answer;
  }

  #crash(reason: string): never {
    return this.#watch.end({ claim: "crashed", reason });
  }
}

function secondsSince(began: number): number {
  return (performance.now() - began) / 1000;
}
