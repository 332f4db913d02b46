/**
 * Keeps one or two runs at the same simulated time without changing anyone's steps.
 *
 * The run with the longer steps leads, and sets the time. The other follows with whole steps of its own, and the
 * viewer covers the remainder on a copy. So each ends with the steps and the error that it has alone.
 */

import type { Sides } from "../solver/protocol.ts";
import type { Run } from "./run.ts";

/** Automatic steps vary, so a follower leaves room for one this much longer than its last. */
const GROWTH = 1.5;

export class Race {
  /** The leader has stepped, and the follower has yet to catch up. */
  isUneven = false;

  constructor(readonly runs: Sides<Run>) {}

  get time(): number {
    return Math.max(...this.runs.map((run) => run.simulation.time));
  }

  get over(): boolean {
    return this.runs.every((run) => run.over);
  }

  /** The run with the longest steps that can still take one. */
  get leader(): Run {
    const running = this.over ? this.runs : this.runs.filter((run) => !run.over);
    return running.reduce((best, run) => (run.stepSize > best.stepSize ? run : best));
  }

  /** One step of the leader's, and the follower's to match. False if the deadline came first: call again. */
  step(deadline: number): boolean {
    if (!this.isUneven) this.leader.step();
    this.isUneven = true;
    for (let follower = this.straggler(); follower; follower = this.straggler()) {
      if (performance.now() > deadline) return false;
      follower.step();
    }
    this.isUneven = false;
    return true;
  }

  private straggler(): Run | undefined {
    if (this.runs.length === 1) return undefined;
    const { time } = this;
    const ended = this.runs.some((run) => run.simulation.finished);
    return this.runs.find(
      ({ over, simulation, stepSize }) => !over && (ended || simulation.time + GROWTH * stepSize < time),
    );
  }
}
