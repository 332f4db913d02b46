import type { Jobs } from "../worker/jobs.ts";
import { MAX_THREADS, Remote } from "./client.ts";
import { asProblem, type Problem } from "./protocol.ts";

/** Slow work in a worker of its own, so that the run on screen goes on and cancelling is immediate. */
export class Job {
  private worker: Remote<Jobs> | undefined;
  private cancelled = false;
  /** Settles when the work ends, with what went wrong unless it was cancelled. */
  readonly done: Promise<Problem | undefined>;

  constructor(work: (worker: Remote<Jobs>) => Promise<void>, maxThreads = MAX_THREADS) {
    this.done = this.attempt(work, maxThreads);
  }

  cancel(): void {
    this.cancelled = true;
    this.worker?.stop();
  }

  private async attempt(
    work: (worker: Remote<Jobs>) => Promise<void>,
    maxThreads: number,
  ): Promise<Problem | undefined> {
    let worker: Remote<Jobs> | undefined;
    try {
      worker = this.worker = await Remote.start("jobs", maxThreads);
      if (!this.cancelled) await work(worker);
      return undefined;
    } catch (thrown) {
      const problem = asProblem(thrown);
      if (this.cancelled) return undefined;
      if (problem.kind !== "crash") return problem;
      if (worker?.isThreaded && !(thrown instanceof Error)) return this.attempt(work, 1);
      return { ...problem, message: `The solver stopped: ${problem.message}.` };
    } finally {
      worker?.stop();
    }
  }
}
