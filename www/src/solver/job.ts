import { Solver } from "./client.ts";
import { asProblem, type Problem } from "./protocol.ts";

/** Slow work in a worker of its own, so that the run on screen goes on and cancelling is immediate. */
export class Job {
  private solver: Solver | undefined;
  private cancelled = false;
  /** Settles when the work ends, with what went wrong unless it was cancelled. */
  readonly done: Promise<Problem | undefined>;

  constructor(work: (solver: Solver) => Promise<void>, mostThreads?: number) {
    this.done = Solver.start(mostThreads)
      .then((solver) => {
        this.solver = solver;
        return this.cancelled ? undefined : work(solver);
      })
      .then(
        () => undefined,
        (thrown) => (this.cancelled ? undefined : asProblem(thrown)),
      )
      .finally(() => this.solver?.stop());
  }

  cancel(): void {
    this.cancelled = true;
    this.solver?.stop();
  }
}
