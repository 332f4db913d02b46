/**
 * Keeps up to four runs at the same simulated time without changing anyone's steps.
 *
 * The run with the longest steps leads, and sets the time. The others follow with whole steps of their own, and the
 * viewer covers the remainder on a copy. So each ends with the steps and the error that it has alone.
 */

import type { Sides } from "../solver/protocol.ts";
import type { Run } from "./run.ts";

/** Automatic steps vary, so a follower leaves room for one this much longer than its last. */
const GROWTH = 1.5;

export class Race {
  /** The side that has stepped, while a follower or the picture has yet to catch up. */
  ahead: number | undefined;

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

  /** Takes one step of the leader's, unless one is under way. Gives its side. */
  lead(): number {
    if (this.ahead === undefined) {
      this.ahead = this.runs.indexOf(this.leader);
      this.leader.step();
    }
    return this.ahead;
  }

  /** Steps the followers to the leader, or to an earlier time. False if the deadline came first: call again. */
  follow(deadline: number, stop?: number): boolean {
    for (let follower = this.straggler(stop); follower; follower = this.straggler(stop)) {
      if (performance.now() > deadline) return false;
      follower.step();
    }
    if (stop === undefined) this.ahead = undefined;
    return true;
  }

  private straggler(stop: number | undefined): Run | undefined {
    if (this.runs.length === 1) return undefined;
    const time = stop ?? this.time;
    const ended = stop === undefined && this.runs.some((run) => run.simulation.finished);
    return this.runs.find(
      ({ over, simulation, stepSize }) => !over && (ended || simulation.time + GROWTH * stepSize < time),
    );
  }
}
