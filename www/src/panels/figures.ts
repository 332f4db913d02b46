/** The live numbers: of the run, and of the next step. */

import { find, onClick, setOutputs, setText } from "../dom.ts";
import { rounded, roundedDown, scientific } from "../format.ts";
import type { Inspection } from "../solver/protocol.ts";
import type { Laboratory } from "../state/laboratory.ts";
import { errorsOf } from "../state/state.ts";

function showStep({ step, cell, paths, stable_cfl, stable_step, leftover_share }: Inspection): void {
  setOutputs({
    stable_step: stable_step === null ? "no limit" : roundedDown(stable_step),
    stable_cfl: stable_cfl === null ? "no limit" : roundedDown(stable_cfl),
    step_size: rounded(step.step_size),
    step_cfl: rounded(step.cfl),
    overlaps: rounded(cell?.overlaps.length),
    leftover_straight: rounded(paths?.straight.fraction, 2),
    leftover_curved: rounded(paths?.curved.fraction, 2),
    leftover: rounded(leftover_share, 2),
  });
}

export function connectFigures(lab: Laboratory): void {
  onClick("#trace", () => lab.dispatch({ type: "job", name: "trace", wanted: !lab.state.tracing }));

  lab.watch(["tracing"], ({ tracing }) => {
    setText(find("#trace"), tracing ? "Cancel tracing" : "Trace the true error");
  });
  lab.watch(["frame", "traced", "threads"], (state) => {
    const { frame, scenario, threads } = state;
    if (!frame) return;
    const { time, steps, mass_drift, mass_balance, min, max } = frame.sides[0].diagnostics;
    setOutputs({
      time: rounded(time, 6),
      steps: String(steps),
      seconds: rounded(frame.moment.runs[0].seconds),
      linf: scientific(errorsOf(state, 0)?.linf),
      mass_drift: scientific(mass_drift),
      mass_balance: scientific(mass_balance),
      min: scientific(min),
      max: scientific(max),
      follow: scenario?.texts.follow ?? "",
      threads: rounded(threads),
    });
    const { truth, whyUntraceable } = frame.sides[0];
    find("#estimate > dfn").dataset.why =
      truth === "unknown" ? `The true error is not known: ${whyUntraceable}.` : "";
    if (frame.inspection) showStep(frame.inspection);
  });
}
