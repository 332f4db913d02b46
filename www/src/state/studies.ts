/** Runs the study that the view asks for. */

import type { Task } from "./background-job.ts";
import type { Notice, State } from "./state.ts";
import type { Store } from "./store.ts";
import { splitValues, usualValues } from "./study-values.ts";

export function studying(store: Store): Task {
  let failure: Notice | undefined;
  const show = (changes: Partial<State["study"]>) =>
    store.update({ study: { ...store.state.study, ...changes } });
  const kind = () => {
    const { mode, study } = store.state.view;
    return mode === "study" && study !== "waves" ? study : undefined;
  };

  return {
    subject: () => [store.state.run, kind(), store.state.view.values],
    reset() {
      show({ report: undefined, progress: 0, isFinished: false, refusal: undefined });
      if (store.state.notice === failure) store.update({ notice: undefined });
    },
    isDue: () => Boolean(kind() && store.state.scenario) && !store.state.study.isFinished,
    async work(worker) {
      const [{ scenario, view }, varied] = [store.state, kind()];
      if (!scenario || !varied) return;
      const values = splitValues(view.values.trim() || usualValues(varied, scenario), varied);
      await worker.call("startStudy", scenario.link, varied, values);
      while (!store.state.study.isFinished) {
        const { report, progress, finished } = await worker.call("advanceStudy");
        const shown = store.state.study.report;
        const isSame = shown?.rows.length === report.rows.length;
        show({ report: isSame ? shown : report, progress, isFinished: finished, running: !finished });
      }
    },
    setRunning: (running) => show({ running }),
    fail(problem) {
      // Only a refusal is the fault of the values that were typed.
      if (problem.kind === "input") return show({ refusal: { text: store.state.view.values, problem } });
      failure = { problem };
      store.update({ notice: failure });
    },
  };
}
