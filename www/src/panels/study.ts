/** Runs the study that the view asks for, in a worker of its own. */

import { find, onClick, setText } from "../dom.ts";
import type { Laboratory } from "../laboratory.ts";
import { Job } from "../solver/job.ts";
import type { Description, StudyKind, StudyReport } from "../solver/protocol.ts";
import type { Stage } from "../stage/stage.ts";
import { studyChart, studyTable } from "./study-report.ts";

function usualValues(kind: StudyKind, { domain, model }: Description): string {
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

export function connectStudy(lab: Laboratory, stage: Stage): void {
  const button = find("#run-study");
  const progress = find<HTMLProgressElement>("#study-progress");
  const box = find<HTMLInputElement>("[data-view=values]");
  let job: Job | undefined;
  /** What the results on screen are of. */
  let subject = "";

  function show(report: StudyReport): void {
    find("#study-results").replaceChildren(studyTable(report));
    stage.study = studyChart(report);
    stage.draw();
  }

  function stop(): void {
    job?.cancel();
    job = undefined;
    setText(button, "Run the study");
  }

  function start(): void {
    const { scenario, view } = lab;
    stop();
    if (!scenario) return;
    const values = splitValues(view.values.trim() || usualValues(view.study, scenario));
    setText(button, "Cancel");
    progress.value = 0;
    lab.troubled.emit(undefined);
    show({
      varied: view.study === "cfl" ? "cfl" : "cells",
      reference: "exact",
      reference_value: null,
      rows: [],
    });

    const started = new Job(async (solver) => {
      await solver.call("startStudy", scenario.link, view.study, values);
      for (let rows = 0, finished = false; !finished; ) {
        const state = await solver.call("advanceStudy");
        if (state.report.rows.length > rows) show(state.report);
        [rows, finished, progress.value] = [state.report.rows.length, state.finished, state.progress];
      }
    });
    job = started;
    void started.done.then((problem) => {
      if (job === started) stop();
      if (problem) lab.troubled.emit(problem, "values");
    });
  }

  onClick("#run-study", () => (job ? stop() : start()));
  lab.changed.listen(() => {
    const { scenario, view } = lab;
    const wanted = view.mode === "study" ? [scenario?.link, view.study, view.values].join(" ") : "";
    if (wanted === subject || !scenario) return;
    subject = wanted;
    box.placeholder = usualValues(view.study, scenario);
    setText(
      find("#study-label"),
      view.study === "cfl" ? "At these CFL numbers" : "With these cells a direction",
    );
    if (wanted) start();
    else stop();
  });
}
