/** The live numbers: of the run, of the next step, and of a race. */

import { find, make, onClick, setOutputs, setText } from "../dom.ts";
import { NONE, rounded, scientific } from "../format.ts";
import type { Inspection } from "../solver/protocol.ts";
import type { Laboratory } from "../state/laboratory.ts";
import { errorsOf, type State } from "../state/state.ts";
import { term } from "./terms.ts";

const SCORES = { time: "Time", steps: "Steps", seconds: "Compute, s", l1: "Error, L1", linf: "Error, L∞" };
const SIDES = ["left", "right"];

function scoreOf(state: State, side: number): Record<keyof typeof SCORES, string> {
  const [diagnostics, errors] = [state.frame?.sides[side]?.diagnostics, errorsOf(state, side)];
  return {
    time: rounded(diagnostics?.time, 6),
    steps: String(diagnostics?.steps ?? NONE),
    seconds: rounded(state.frame?.moment.runs[side]?.seconds),
    l1: scientific(errors?.l1),
    linf: scientific(errors?.linf),
  };
}

function showStep({ step, cell, paths, stable_cfl, stable_step, leftover_share }: Inspection): void {
  setOutputs({
    stable_step: stable_step === null ? "no limit" : rounded(stable_step),
    stable_cfl: stable_cfl === null ? "no limit" : rounded(stable_cfl),
    step_size: rounded(step.step_size),
    step_cfl: rounded(step.cfl),
    overlaps: rounded(cell?.overlaps.length),
    leftover_straight: rounded(paths?.straight.fraction, 2),
    leftover_curved: rounded(paths?.curved.fraction, 2),
    leftover: rounded(leftover_share, 2),
  });
}

export function connectFigures(lab: Laboratory): void {
  for (const [name, label] of Object.entries(SCORES)) {
    const output = (side: string) => make("output", { name: `${side}_${name}`, "aria-live": "off" }, NONE);
    const cells = SIDES.map((side) => make("td", {}, output(side)));
    find("#scores tbody").append(make("tr", {}, make("th", { scope: "row" }, term(name, label)), ...cells));
  }
  onClick("#trace", () => lab.dispatch({ type: "trace", wanted: !lab.state.tracing }));

  lab.watch(["tracing"], ({ tracing }) => {
    setText(find("#trace"), tracing ? "Cancel" : "Trace");
    find("#trace").setAttribute("aria-label", tracing ? "Cancel tracing" : "Trace the true error");
  });
  lab.watch(["frame", "traced", "threads"], (state) => {
    const { frame, scenario, threads } = state;
    if (!frame) return;
    const { mass_drift, mass_balance, min, max } = frame.sides[0].diagnostics;
    const { l1: _, ...score } = scoreOf(state, 0);
    setOutputs({
      ...score,
      mass_drift: scientific(mass_drift),
      mass_balance: scientific(mass_balance),
      min: scientific(min),
      max: scientific(max),
      follow: scenario?.texts.follow ?? "",
      threads: rounded(threads),
    });
    const { truth, whyUntraceable } = frame.sides[0];
    find("main [data-term=linf]").dataset.now = truth === "unknown" ? `Here, ${whyUntraceable}.` : "";
    if (frame.inspection) showStep(frame.inspection);
    for (const side of frame.sides.length > 1 ? frame.sides.keys() : []) {
      for (const [name, text] of Object.entries(scoreOf(state, side)))
        setOutputs({ [`${SIDES[side]}_${name}`]: text });
    }
  });
}
