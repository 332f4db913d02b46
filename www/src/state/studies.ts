/** Runs the study that the view asks for, in a worker of its own. */

import { Job } from "../solver/job.ts";
import type { Description, StudyKind } from "../solver/protocol.ts";
import { refuse, withdraw } from "./refusals.ts";
import type { Notice } from "./state.ts";
import type { Store } from "./store.ts";

export function usualValues(kind: StudyKind, { domain, model }: Description): string {
  if (kind === "cfl") return "0.5, 1, 2, 4, 8, 16, 32";
  return domain.length === 1 ? "40, 80, 160, 320" : model === "vlasov-poisson" ? "16, 32, 64" : "20, 40, 80";
}

/** Semicolons or spaces separate the values if there are any, so that `0,5; 1` has a decimal comma. */
function splitValues(text: string): string[] {
  const separator = [/;/, /,?\s+/].find((candidate) => candidate.test(text.trim())) ?? ",";
  return text
    .split(separator)
    .map((value) => value.trim())
    .filter(Boolean);
}

export class Studies {
  private job: Job | undefined;
  /** What the results on screen are of. */
  private subject = "";
  private failure: Notice | undefined;

  constructor(private readonly store: Store) {
    store.watch(["run", "view"], ({ run, view }) => {
      const subject =
        view.mode === "study" && view.study !== "waves" ? [run, view.study, view.values].join(" ") : "";
      if (subject === this.subject) return;
      this.subject = subject;
      this.want(subject !== "");
    });
  }

  want(wanted: boolean): void {
    const { store } = this;
    const { scenario, view, notice } = store.state;
    this.job?.cancel();
    this.job = undefined;
    store.update({ study: { ...store.state.study, running: false } });
    withdraw(store, "values");
    const kind = view.study;
    if (!wanted || !scenario || kind === "waves") return;

    const values = splitValues(view.values.trim() || usualValues(kind, scenario));
    store.update({ study: { report: undefined, progress: 0, running: true } });
    if (notice && notice === this.failure) store.update({ notice: undefined });
    const job = new Job(async (worker) => {
      await worker.call("startStudy", scenario.link, kind, values);
      for (let running = true; running; ) {
        const { report, progress, finished } = await worker.call("advanceStudy");
        const shown = store.state.study.report;
        running = !finished;
        store.update({
          study: { report: shown?.rows.length === report.rows.length ? shown : report, progress, running },
        });
      }
    });
    this.job = job;
    void job.done.then((problem) => {
      if (!problem || this.job !== job) return;
      this.want(false);
      // Only a refusal is the fault of the values that were typed.
      if (problem.kind === "input") return refuse(store, "values", { problem, text: view.values });
      this.failure = { problem };
      store.update({ notice: this.failure });
    });
  }
}
