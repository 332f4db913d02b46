/** The true error of a linear run with no exact solution, traced on request in a worker of its own. */

import { find, onClick, setText } from "../dom.ts";
import type { Laboratory } from "../laboratory.ts";
import { Job } from "../solver/job.ts";
import type { Errors, Frame } from "../solver/protocol.ts";

const ALTERED = "A field that was painted or retuned has no true solution. Reset first.";

/** Tells one state of a run from another. */
const stateOf = ({ sides }: Frame) =>
  sides.map(({ diagnostics }) => [diagnostics.time, diagnostics.l2]).join();

/** Call it before whatever shows frames is connected: it fills in their errors. */
export function connectTrace(lab: Laboratory): void {
  const button = find("#trace");
  const idleLabel = button.textContent ?? "";
  let trace: { state: string; job: Job; errors?: Errors[] } | undefined;

  function forget(): void {
    trace?.job.cancel();
    trace = undefined;
    setText(button, idleLabel);
  }

  function start(frame: Frame, states: Uint8Array[]): void {
    const job = new Job(async (tracer) => {
      const errors: Errors[] = [];
      for (const state of states) {
        await tracer.call("open", state, [], undefined);
        const found = await tracer.call("trueErrors");
        if (!found) throw { kind: "input", message: ALTERED };
        errors.push(found);
      }
      if (trace) trace.errors = errors;
      setText(button, idleLabel);
      lab.player.refresh();
    });
    trace = { state: stateOf(frame), job };
    setText(button, "Cancel tracing");
    void job.done.then((problem) => {
      if (!problem) return;
      forget();
      lab.troubled.emit(problem);
    });
  }

  onClick("#trace", () => {
    const cancelling = trace && !trace.errors;
    forget();
    if (cancelling) return;
    if (lab.player.running) lab.play(false);
    lab.ask(async (solver) => {
      const states = await solver.call("saveShown");
      if (lab.frame) start(lab.frame, states);
    }, "trace");
  });
  lab.restarted.listen(forget);
  lab.framed.listen((frame) => {
    if (trace && trace.state !== stateOf(frame)) forget();
    frame.sides.forEach(({ diagnostics }, side) => {
      diagnostics.errors ??= trace?.errors?.[side] ?? null;
    });
  });
}
