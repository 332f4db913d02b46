/** Finds the true error of a linear run where no formula gives it. */

import type { Moment } from "../solver/protocol.ts";
import type { Task } from "./background-job.ts";
import type { Session } from "./session.ts";
import { isRunning } from "./state.ts";
import type { Store } from "./store.ts";

/** The error against time is traced at about this many moments of a run. */
const CHART_POINTS = 16;

export function tracing(store: Store, session: Session): Task {
  /** The moment that the button was pressed at. */
  let requested: Moment | undefined;

  /** The moment that is most wanted and not yet traced. */
  function next(): Moment | undefined {
    const { state } = store;
    const { frame, view, traced, span, history } = state;
    const isNew = (moment: Moment | undefined) => moment && !traced.has(moment.index);
    if (isNew(requested)) return requested;
    const truth = frame?.sides[0].truth ?? "unknown";
    if (!frame || truth === "unknown") return undefined;
    const showsErrors = view.show === "error" && view.mode === "explore";
    // A race's table ends with its errors.
    const isAtRest = view.mode === "race" ? state.over : showsErrors && !isRunning(state) && !state.drawing;
    if (isAtRest && truth === "traced" && isNew(frame.moment)) return frame.moment;
    if (!showsErrors) return undefined;
    const unknown = new Set(history.filter((row) => !row.errors).map((row) => row.time));
    const spacing = (span.end - span.start) / CHART_POINTS;
    const isApart = ({ time }: Moment) =>
      [...traced.values()].every((done) => Math.abs(done.time - time) >= spacing);
    return session.live?.timeline.kept.find((one) => unknown.has(one.time) && isNew(one) && isApart(one));
  }

  return {
    subject: () => [
      store.state.run,
      session.live?.lastChange,
      store.state.frame?.field,
      store.state.view.show,
    ],
    reset(isAsked) {
      requested = isAsked ? session.live?.player.moment : undefined;
    },
    isDue: () => next() !== undefined,
    async work(worker) {
      for (let moment = next(); moment; moment = next()) {
        const errors = await worker.call("trueErrors", moment, store.state.frame?.field ?? 0);
        if (moment === requested && !errors[0])
          throw { kind: "input", message: "The true solution cannot be traced reliably for this problem." };
        store.update({
          traced: new Map(store.state.traced).set(moment.index, { time: moment.time, errors }),
        });
      }
    },
    setRunning: (running) => store.update({ tracing: running }),
    fail: (problem) => store.update({ notice: { problem } }),
  };
}
