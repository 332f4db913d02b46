/** The line that tells the run's estimated error, and the button that refines the run. */

import { boxOf, withBoxNames } from "../content/boxes.ts";
import { find, onClick, setAttribute, setOutputs, setText } from "../dom.ts";
import { capitalised, rounded } from "../format.ts";
import type { Edit } from "../solver/protocol.ts";
import type { Laboratory } from "../state/laboratory.ts";
import type { State } from "../state/state.ts";

function sentence({ result, running }: State["estimate"]): string {
  if (!result) return running ? "Estimating the error…" : "Error not estimated";
  return result.warning && !result.parts ? result.warning : result.line;
}

export function connectEstimate(lab: Laboratory): void {
  const [row, line, word] = [find("#estimate"), find("#estimate output"), find("#estimate > dfn")];
  const [refine, toggle] = [find("#refine"), find("#toggle-estimate")];
  const bar = find<HTMLProgressElement>("#estimate progress");
  const refinements = (): Edit[] => Object.entries(lab.state.estimate.result?.refine ?? {});

  onClick("#refine", () => refinements().length && lab.dispatch({ type: "refine", edits: refinements() }));
  onClick("#toggle-estimate", () =>
    lab.dispatch({ type: "job", name: "estimate", wanted: !lab.state.estimate.running }),
  );

  lab.watch(["estimate"], ({ estimate, scenario, span }) => {
    const { result, time, progress, running } = estimate;
    const plain = (text: string) =>
      (scenario ? withBoxNames(text, scenario) : text).replace(/`([^`]*)`/g, "“$1”");
    const warning = result?.warning && capitalised(plain(result.warning));
    const said = plain(sentence(estimate));
    setText(find("#estimate-time"), rounded(time ?? span.end, 4));
    row.classList.toggle("warning", Boolean(warning));
    setAttribute(line, "aria-live", warning ? "polite" : "off");
    setText(line, warning ? `Warning: ${said.replace(/^Error/, "error")}` : said);
    word.dataset.now = warning ?? plain(result?.parts?.advice ?? "");
    Object.assign(bar, { hidden: !running, value: progress });
    toggle.hidden = Boolean(result);
    setText(toggle, running ? "Stop" : "Estimate");
    const changes = refinements().map(
      ([key, text]) => `${(scenario && boxOf(key, scenario)?.name) ?? key} to ${text}`,
    );
    setAttribute(refine, "aria-disabled", String(!changes.length));
    setAttribute(refine, "title", changes.length ? `Sets ${changes.join(" and ")}` : undefined);
    setOutputs({
      time_error: rounded(result?.parts?.time_error, 2),
      space_error: rounded(result?.parts?.space_error, 2),
    });
  });
}
