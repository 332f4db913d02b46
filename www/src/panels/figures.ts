/** The live numbers: of the run, of the next step, and of a race. */

import { find, make, setOutputs } from "../dom.ts";
import { NONE, rounded, scientific } from "../format.ts";
import type { Laboratory } from "../laboratory.ts";
import type { Frame, Inspection, Side } from "../solver/protocol.ts";

const SCORES: [name: string, label: string, read: (side: Side) => string][] = [
  ["time", "Time", ({ diagnostics }) => rounded(diagnostics.time, 6)],
  ["steps", "Steps", ({ diagnostics }) => String(diagnostics.steps)],
  ["seconds", "Compute, s", ({ seconds }) => rounded(seconds)],
  ["l1", "Error, L1", ({ diagnostics }) => scientific(diagnostics.errors?.l1)],
  ["linf", "Error, L∞", ({ diagnostics }) => scientific(diagnostics.errors?.linf)],
];
const SIDES = ["left", "right"];

function showStep({ step, cell, stable_cfl, stable_step, leftover_share }: Inspection): void {
  setOutputs({
    stable_step: stable_step === null ? "no limit" : rounded(stable_step),
    stable_cfl: stable_cfl === null ? "no limit" : rounded(stable_cfl),
    step_size: rounded(step.step_size),
    step_cfl: rounded(step.cfl),
    overlaps: rounded(cell?.overlaps.length),
    leftover: rounded(leftover_share, 2),
  });
}

function showScores(sides: Side[]): void {
  sides.forEach((side, index) => {
    setOutputs(Object.fromEntries(SCORES.map(([name, , read]) => [`${SIDES[index]}_${name}`, read(side)])));
  });
}

export function connectFigures(lab: Laboratory): void {
  for (const [name, label] of SCORES) {
    const output = (side: string) => make("output", { name: `${side}_${name}`, "aria-live": "off" }, NONE);
    const cells = SIDES.map((side) => make("td", {}, output(side)));
    find("#scores tbody").append(make("tr", {}, make("th", { scope: "row" }, label), ...cells));
  }

  function show(frame: Frame): void {
    const [{ diagnostics, seconds }] = frame.sides;
    setOutputs({
      time: rounded(diagnostics.time, 6),
      steps: String(diagnostics.steps),
      linf: scientific(diagnostics.errors?.linf),
      mass_drift: scientific(diagnostics.mass_drift),
      min: scientific(diagnostics.min),
      max: scientific(diagnostics.max),
      seconds: rounded(seconds),
      follow: lab.scenario?.texts.follow ?? "",
    });
    if (frame.inspection) showStep(frame.inspection);
    if (frame.sides.length > 1) showScores(frame.sides);
  }

  lab.framed.listen(show);
  lab.restarted.listen(() => {
    lab.ask(async (solver) => setOutputs({ threads: String(await solver.call("threads")) }));
  });
}
