/**
 * Keeps one or two runs at the same simulated time without changing anyone's steps.
 *
 * The run that is ahead sets the time. The other follows with whole steps of its own, and is shown through a
 * throw-away copy that covers the remainder. So each ends with the steps and the error that it has alone.
 */

import type { Run } from "./run.ts";

/** Automatic steps vary, so a follower leaves room for one this much longer than its last. */
const GROWTH = 1.5;

export class Race {
  constructor(readonly runs: [Run, ...Run[]]) {}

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

  /** Takes up to `steps` of the leader's steps. False if the deadline caught a follower too far behind to show. */
  advance(steps: number, deadline: number): boolean {
    // A follower that is still catching up must be shown before the leader moves again.
    let left = this.straggler() ? 0 : steps;
    for (;;) {
      const late = performance.now() > deadline;
      const follower = this.straggler();
      if (follower) {
        if (late) return false;
        follower.step();
      } else if (left > 0 && !this.over && (!late || left === steps)) {
        this.leader.step();
        left -= 1;
      } else {
        return true;
      }
    }
  }

  private straggler(): Run | undefined {
    const { time } = this;
    const ended = this.runs.some((run) => run.simulation.finished);
    return this.runs.find(
      ({ over, simulation, stepSize }) => !over && (ended || simulation.time + GROWTH * stepSize < time),
    );
  }
}
