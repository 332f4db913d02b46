/** Finds the true error of a linear run where no formula gives it, in a worker of its own. */

import { Job } from "../solver/job.ts";
import type { Moment } from "../solver/protocol.ts";
import { isRunning, type State } from "./state.ts";
import type { Store } from "./store.ts";

/** The error against time is traced at about this many moments of a run. */
const CHART_POINTS = 16;

export class Tracing {
  private job: Job | undefined;
  /** The moment that the button was pressed at. */
  private requested: Moment | undefined;
  /** The run whose tracing was cancelled or failed, and is not started again unasked. */
  private abandoned: number | undefined;

  constructor(
    private readonly store: Store,
    private readonly kept: () => readonly Moment[],
  ) {
    store.watch(["run", "frame", "view", "playing", "drawing"], (state, previous) => {
      if (state.run !== previous.run) this.stop();
      if (state.view.show !== previous.view.show) this.abandoned = undefined;
      this.start();
    });
  }

  want(moment: Moment | undefined): void {
    this.stop();
    this.requested = moment;
    this.abandoned = moment ? undefined : this.store.state.run;
    this.start();
  }

  private stop(): void {
    this.job?.cancel();
    this.job = this.requested = undefined;
    this.store.update({ tracing: false });
  }

  /** The moment that is most wanted and not yet traced. */
  private next(state: State): Moment | undefined {
    const { frame, view, traced, span, history, run } = state;
    const isNew = (moment: Moment | undefined) => moment && !traced.has(moment.index);
    if (isNew(this.requested)) return this.requested;
    // A race's table ends with its errors.
    const endsRace = view.mode === "race" && state.over && this.abandoned !== run;
    if (endsRace && frame?.sides[0].truth === "traced" && isNew(frame.moment)) return frame.moment;
    if (view.show !== "error" || view.mode !== "explore" || this.abandoned === run || !frame)
      return undefined;
    if (frame.sides[0].truth === "traced" && !isRunning(state) && !state.drawing && isNew(frame.moment)) {
      return frame.moment;
    }
    const unknown = new Set(history.filter((row) => !row.errors).map((row) => row.time));
    const spacing = (span.end - span.start) / CHART_POINTS;
    const isApart = ({ time }: Moment) =>
      [...traced.values()].every((done) => Math.abs(done.time - time) >= spacing);
    if (frame.sides[0].truth === "unknown") return undefined;
    return this.kept().find((moment) => unknown.has(moment.time) && isNew(moment) && isApart(moment));
  }

  private start(): void {
    const { store } = this;
    if (this.job || !this.next(store.state)) return;
    const { run } = store.state;
    const job = new Job(async (worker) => {
      for (let moment = this.next(store.state); moment; moment = this.next(store.state)) {
        const field = store.state.frame?.field ?? 0;
        const errors = await worker.call("trueErrors", moment, field);
        if (store.state.run !== run || (store.state.frame?.field ?? 0) !== field) return;
        if (moment === this.requested && !errors[0]) {
          throw { kind: "input", message: "The true solution cannot be traced reliably for this problem." };
        }
        store.update({
          traced: new Map(store.state.traced).set(moment.index, { time: moment.time, errors }),
        });
      }
    });
    this.job = job;
    store.update({ tracing: true });
    void job.done.then((problem) => {
      if (this.job !== job) return;
      this.stop();
      if (problem) {
        this.abandoned = run;
        store.update({ notice: { problem } });
      }
      this.start();
    });
  }
}
