/** The button that asks how far the run can be trusted, and its answer. */

import { find, onClick, setOutputs, setText } from "../dom.ts";
import { rounded } from "../format.ts";
import type { Laboratory } from "../state/laboratory.ts";

export function connectCheck(lab: Laboratory): void {
  const [button, bar] = [find("#check"), find<HTMLProgressElement>("#check-progress")];
  const question = button.textContent ?? "";
  onClick("#check", () => lab.dispatch({ type: "check", wanted: !lab.state.check.running }));

  lab.watch(["check"], ({ check: { estimates, progress, running } }) => {
    setText(button, running ? "Cancel the check" : question);
    Object.assign(bar, { hidden: !running, value: progress });
    find("#estimates").hidden = !estimates;
    setOutputs({
      time_error: rounded(estimates?.time_error, 2),
      space_error: rounded(estimates?.space_error, 2),
    });
    setText(find("#advice"), estimates?.advice ?? "");
  });
}
