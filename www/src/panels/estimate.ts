/** The line that tells the run's estimated error, and the button that refines the run. */

import { find, onClick, setAttribute, setOutputs, setText } from "../dom.ts";
import { rounded } from "../format.ts";
import type { Edit } from "../solver/protocol.ts";
import type { Laboratory } from "../state/laboratory.ts";
import type { State } from "../state/state.ts";

function sentence({ result, running }: State["estimate"]): string {
  if (!result) return running ? "Estimating the error…" : "Error not estimated";
  return result.warning && !result.parts ? result.warning : result.line;
}

const capitalised = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

export function connectEstimate(lab: Laboratory): void {
  const [row, line, word] = [find("#estimate"), find("#estimate output"), find("#estimate > dfn")];
  const [refine, toggle] = [find("#refine"), find("#toggle-estimate")];
  const bar = find<HTMLProgressElement>("#estimate progress");
  const refinements = (): Edit[] => Object.entries(lab.state.estimate.result?.refine ?? {});

  onClick("#refine", () => refinements().length && lab.dispatch({ type: "refine", edits: refinements() }));
  onClick("#toggle-estimate", () => lab.dispatch({ type: "estimate", wanted: !lab.state.estimate.running }));

  lab.watch(["estimate"], ({ estimate }) => {
    const { result, progress, running } = estimate;
    const warning = result?.warning && capitalised(result.warning);
    row.classList.toggle("warning", Boolean(warning));
    setAttribute(line, "aria-live", warning ? "polite" : "off");
    setText(line, warning ? `Warning: ${sentence(estimate).replace(/^Error/, "error")}` : sentence(estimate));
    word.dataset.now = warning ?? result?.parts?.advice ?? "";
    Object.assign(bar, { hidden: !running, value: progress });
    toggle.hidden = Boolean(result);
    setText(toggle, running ? "Stop" : "Estimate");
    const changes = refinements().map(([key, text]) => `${key} to ${text}`);
    setAttribute(refine, "aria-disabled", String(!changes.length));
    setAttribute(refine, "title", changes.length ? `Sets ${changes.join(" and ")}` : undefined);
    setOutputs({
      time_error: rounded(result?.parts?.time_error, 2),
      space_error: rounded(result?.parts?.space_error, 2),
    });
  });
}
