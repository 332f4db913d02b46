/** "How far can I trust this?": estimates the run's errors in time and in space, in a worker of its own. */

import { Job } from "../solver/job.ts";
import type { Moment } from "../solver/protocol.ts";
import { FIRST_STATE } from "./state.ts";
import type { Store } from "./store.ts";

export class Checking {
  private job: Job | undefined;
  /** The branch of the run that the check is of. */
  private branch = 0;

  constructor(private readonly store: Store) {
    store.watch(["run", "frame"], ({ run, frame }, previous) => {
      if (run !== previous.run || (frame && frame.moment.branch !== this.branch)) this.want(undefined);
    });
  }

  /** Checks the run from this moment on, or stops and forgets. */
  want(from: Moment | undefined): void {
    const { store } = this;
    this.job?.cancel();
    this.job = undefined;
    store.update({ check: from ? { estimates: undefined, progress: 0, running: true } : FIRST_STATE.check });
    if (!from) return;
    this.branch = from.branch;
    const job = new Job(async (worker) => {
      await worker.call("startCheck", from.runs[0].state);
      for (let running = true; running; ) {
        const { estimates, progress } = await worker.call("advanceCheck");
        running = !estimates;
        store.update({ check: { estimates: estimates ?? undefined, progress, running } });
      }
    });
    this.job = job;
    void job.done.then((problem) => {
      if (!problem || this.job !== job) return;
      this.want(undefined);
      store.update({ notice: { problem: { ...problem, message: `The check stopped: ${problem.message}` } } });
    });
  }
}
