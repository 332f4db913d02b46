import type { Errands } from "../worker/jobs.ts";
import { MOST_THREADS, Remote } from "./client.ts";
import { asProblem, type Problem } from "./protocol.ts";

/** Slow work in a worker of its own, so that the run on screen goes on and cancelling is immediate. */
export class Job {
  private worker: Remote<Errands> | undefined;
  private cancelled = false;
  /** Settles when the work ends, with what went wrong unless it was cancelled. */
  readonly done: Promise<Problem | undefined>;

  constructor(work: (worker: Remote<Errands>) => Promise<void>, mostThreads = MOST_THREADS) {
    this.done = this.attempt(work, mostThreads);
  }

  cancel(): void {
    this.cancelled = true;
    this.worker?.stop();
  }

  private async attempt(
    work: (worker: Remote<Errands>) => Promise<void>,
    mostThreads: number,
  ): Promise<Problem | undefined> {
    let worker: Remote<Errands> | undefined;
    try {
      worker = this.worker = await Remote.start("errands", mostThreads);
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
