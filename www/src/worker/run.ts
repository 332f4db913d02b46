/** One simulation that is being stepped. */

import { asProblem, type Problem, type SavedRun } from "../solver/protocol.ts";
import type { Simulation } from "./bindings.ts";

export class Run {
  failure: Problem | undefined;
  /** The size of the last step that the end time did not shorten; an estimate before the first. */
  stepSize: number;
  private seconds = 0;

  constructor(readonly simulation: Simulation) {
    this.stepSize = simulation.stepSize;
  }

  get over(): boolean {
    return this.simulation.finished || this.failure !== undefined;
  }

  /** One step. Instability ends the run; it is not thrown. */
  step(): void {
    const { simulation } = this;
    const before = simulation.seconds;
    try {
      simulation.step();
      if (!simulation.finished) this.stepSize = simulation.stepSize;
    } catch (thrown) {
      this.failure = asProblem(thrown);
      if (this.failure.kind === "crash") throw thrown;
    }
    this.seconds += simulation.seconds - before;
  }

  save(): SavedRun {
    const { seconds, stepSize, failure } = this;
    return { state: this.simulation.freeze(), seconds, stepSize, failure };
  }

  restore({ state, seconds, stepSize, failure }: SavedRun): void {
    this.simulation.restore(state);
    Object.assign(this, { seconds, stepSize, failure });
  }
}
