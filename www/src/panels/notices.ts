/** Problems and warnings. A refused entry's message stands under its box; any other, under the picture. */

import { find, findAll, make } from "../dom.ts";
import type { Laboratory } from "../laboratory.ts";
import type { Problem } from "../solver/protocol.ts";

const ENTRIES = "aside :is(input:not([type=range]), select, textarea)";

const entryName = ({ dataset, id }: HTMLElement) => dataset.key ?? dataset.view ?? id;

export function connectNotices(lab: Laboratory): void {
  const alert = find("#problem");
  const warnings = find("#warnings");
  let culprit: HTMLElement | undefined;

  function mark(): void {
    for (const entry of findAll(ENTRIES)) {
      entry.ariaInvalid = entry === culprit || lab.refused.has(entryName(entry)) ? "true" : null;
      if (entry === culprit) entry.setAttribute("aria-describedby", alert.id);
      else entry.removeAttribute("aria-describedby");
    }
  }

  function show(problem: Problem | undefined, name?: string): void {
    culprit = findAll(ENTRIES).find((entry) => entryName(entry) === name && entry.checkVisibility());
    const row = culprit?.closest(".pairs, #parameters, label");
    // In a pair of boxes the message takes the full width, below both.
    if (row) (row.closest(".pairs") ?? row).after(alert);
    else warnings.before(alert);
    alert.hidden = !problem;
    alert.textContent = problem ? problem.message.replace(/^the /, "The ") : "";
    mark();
    if (problem?.column && problem.key === name && culprit instanceof HTMLTextAreaElement) {
      const before = [...culprit.value].slice(0, problem.column - 1).join("").length;
      if (culprit === document.activeElement) culprit.setSelectionRange(before, before + 1);
    }
    if (problem) alert.scrollIntoView({ block: "nearest" });
  }

  lab.troubled.listen(show);
  lab.changed.listen(mark);
  lab.framed.listen(({ sides }) => {
    const texts = [...new Set(sides.flatMap((side) => side.warnings))];
    if (warnings.textContent !== texts.join(""))
      warnings.replaceChildren(...texts.map((text) => make("p", {}, text)));
  });
}
