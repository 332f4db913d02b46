/** Estimates the error at the end of the run on screen, unasked. */

import type { Task } from "./background-job.ts";
import type { Session } from "./session.ts";
import { keepsRunning, type State } from "./state.ts";
import type { Store } from "./store.ts";

/** A drag changes the run many times a second, and only its last value deserves a worker. */
const PATIENCE_MS = 300;
const POLL_MS = 20;
const MAX_WAIT_MS = 100;

const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

export function estimating(store: Store, session: Session): Task {
  const show = (changes: Partial<State["estimate"]>) =>
    store.update({ estimate: { ...store.state.estimate, ...changes } });

  /** Waits until nothing that the user is watching needs the processor. */
  async function turn(stop: AbortSignal): Promise<void> {
    const isBusy = () => {
      const [{ changing, tracing, study, view }, { live }] = [store.state, session];
      // A race times its steps.
      const isRacing = view.mode === "race" && live?.player.running;
      return changing || tracing || study.running || isRacing || live?.isWorking;
    };
    const deadline = performance.now() + MAX_WAIT_MS;
    // A run that never ends would never give it a turn.
    const isOverdue = () =>
      performance.now() > deadline && keepsRunning(store.state) && !store.state.changing;
    while (!stop.aborted && isBusy() && !isOverdue()) await sleep(POLL_MS);
  }

  return {
    // The run's end follows from its link and its files, or else from the moment at which it was last changed.
    subject: () => [session.live?.lastChange ?? store.state.scenario?.link, ...store.state.files.values()],
    reset: () => show({ result: undefined, time: undefined, progress: 0 }),
    isDue: () => Boolean(session.live) && !store.state.estimate.result,
    ready: (stop) => sleep(PATIENCE_MS).then(() => turn(stop)),
    maxThreads: 1,
    async work(worker, stop) {
      // Twins cannot repeat a stroke, so they start from the last one. Otherwise the steps already taken are spared.
      const from =
        session.live?.lastChange ??
        session.live?.timeline.kept.findLast(({ endTime, lap }) => endTime === lap) ??
        session.live?.timeline.first;
      if (!from) return;
      show({ time: from.endTime });
      await worker.call("startEstimate", from.runs[0].state);
      while (!store.state.estimate.result) {
        await turn(stop);
        const { estimate, progress } = await worker.call("advanceEstimate");
        show({ result: estimate ?? undefined, progress, running: !estimate });
      }
    },
    setRunning: (running) => show({ running }),
    fail({ message }) {
      const line = "Error not confirmed";
      show({ result: { line, warning: `${line}. ${message}` }, progress: 1 });
    },
  };
}
