/** The life of slow work in a worker of its own: the error estimate, a study, and tracing the true solution. */

import type { Remote } from "../solver/client.ts";
import { Job } from "../solver/job.ts";
import type { Problem } from "../solver/protocol.ts";
import type { Jobs } from "../worker/jobs.ts";
import type { Store } from "./store.ts";

export interface Task {
  /** What the results are of. When any part changes, the work is ended and begun afresh. */
  subject(): unknown[];
  /** Drops what is out of date. `isAsked` says that the user has asked for the work, and the subject is the same. */
  reset(isAsked: boolean): void;
  /** Whether there is work to do now. */
  isDue(): boolean;
  /** The worker starts once this has settled. */
  ready?(stop: AbortSignal): Promise<void>;
  maxThreads?: number;
  /** Writes its results into the state. Once it is stopped, its calls to the worker reject. */
  work(worker: Remote<Jobs>, stop: AbortSignal): Promise<void>;
  setRunning(running: boolean): void;
  fail(problem: Problem): void;
}

export class BackgroundJob {
  private subject: unknown[] = [];
  private stopper: AbortController | undefined;
  /** It was stopped or it failed, and is not started again unasked. */
  private isAbandoned = false;

  constructor(
    store: Store,
    private readonly task: Task,
  ) {
    store.watch(["scenario", "run", "view", "frame", "playing", "changing", "drawing"], () => this.follow());
  }

  want(isWanted: boolean): void {
    this.stop();
    this.isAbandoned = !isWanted;
    if (isWanted) this.task.reset(true);
    this.follow();
  }

  private follow(): void {
    const subject = this.task.subject();
    if (subject.some((part, at) => part !== this.subject[at])) {
      this.stop();
      [this.subject, this.isAbandoned] = [subject, false];
      this.task.reset(false);
    }
    if (!this.stopper && !this.isAbandoned && this.task.isDue()) void this.run();
  }

  private async run(): Promise<void> {
    const { task } = this;
    this.stopper = new AbortController();
    const { signal } = this.stopper;
    task.setRunning(true);
    await task.ready?.(signal);
    if (signal.aborted) return;
    const job = new Job((worker) => task.work(worker, signal), task.maxThreads);
    signal.addEventListener("abort", () => job.cancel());
    const problem = await job.done;
    if (signal.aborted) return;
    this.stop();
    this.isAbandoned = problem !== undefined;
    if (problem) task.fail(problem);
    this.follow();
  }

  private stop(): void {
    if (!this.stopper) return;
    this.stopper.abort();
    this.stopper = undefined;
    this.task.setRunning(false);
  }
}
