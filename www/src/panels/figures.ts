/** The live numbers: of the run, of the next step, of a race, and the traced error. */

import { find, make, onClick, setOutputs, setText } from "../dom.ts";
import { NONE, rounded, scientific } from "../format.ts";
import type { Laboratory } from "../laboratory.ts";
import { Job } from "../solver/job.ts";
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
  const button = find("#trace");
  const idleLabel = button.textContent ?? "";
  /** A true error, asked for or found, and the state that it belongs to. */
  let trace: { state: string; job: Job; linf?: number } | undefined;
  const stateOf = ({ sides: [{ diagnostics }] }: Frame) => `${diagnostics.steps} ${diagnostics.l2}`;

  for (const [name, label] of SCORES) {
    const output = (side: string) => make("output", { name: `${side}_${name}`, "aria-live": "off" }, NONE);
    const cells = SIDES.map((side) => make("td", {}, output(side)));
    find("#scores tbody").append(make("tr", {}, make("th", { scope: "row" }, label), ...cells));
  }

  function forgetTrace(): void {
    trace?.job.cancel();
    trace = undefined;
    setText(button, idleLabel);
  }

  function show(frame: Frame): void {
    const [{ diagnostics, seconds }] = frame.sides;
    if (trace && trace.state !== stateOf(frame)) forgetTrace();
    setOutputs({
      time: rounded(diagnostics.time, 6),
      steps: String(diagnostics.steps),
      linf: scientific(diagnostics.errors?.linf ?? trace?.linf),
      mass_drift: scientific(diagnostics.mass_drift),
      min: scientific(diagnostics.min),
      max: scientific(diagnostics.max),
      seconds: rounded(seconds),
      follow: lab.scenario?.texts.follow ?? "",
    });
    if (frame.inspection) showStep(frame.inspection);
    if (frame.sides.length > 1) showScores(frame.sides);
  }

  onClick("#trace", () => {
    if (trace && trace.linf === undefined) return forgetTrace();
    lab.play(false);
    lab.ask(async (solver) => {
      const state = await solver.call("save");
      if (!lab.frame) return;
      forgetTrace();
      setText(button, "Cancel tracing");
      const job = new Job(async (tracer) => {
        await tracer.call("open", state, [], undefined);
        const errors = await tracer.call("trueErrors");
        if (!errors)
          throw {
            kind: "input",
            message: "A field that was painted or retuned has no true solution. Reset first.",
          };
        if (trace) trace.linf = errors.linf;
        setText(button, idleLabel);
        if (lab.frame) show(lab.frame);
      });
      trace = { state: stateOf(lab.frame), job };
      void job.done.then((problem) => {
        if (!problem) return;
        forgetTrace();
        lab.troubled.emit(problem);
      });
    });
  });

  lab.framed.listen(show);
  lab.restarted.listen(() => {
    forgetTrace();
    lab.ask(async (solver) => setOutputs({ threads: String(await solver.call("threads")) }));
  });
}
