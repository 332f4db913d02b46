/** Problems and warnings. A refused entry's message stands under its box; any other, under the picture. */

import { button, find, findAll, isShown, make, reveal } from "../dom.ts";
import { printedName } from "../format.ts";
import type { Laboratory } from "../state/laboratory.ts";
import type { Notice } from "../state/state.ts";

const ENTRIES = ":is(aside, dialog) :is(input:not([type=range]), select, textarea)";

const entryName = ({ dataset, id }: HTMLElement) => dataset.key ?? dataset.view ?? id;

export function connectNotices(lab: Laboratory): void {
  const alert = find("#problem");
  const warnings = find("#warnings");
  let culprit: HTMLElement | undefined;

  function offerSlider({ problem, entry }: Notice): HTMLElement[] {
    const name = problem.message.match(/unknown name `(\p{L}[\p{L}\d_]*)`/u)?.[1];
    if (!name || !entry || !lab.state.refused.has(entry)) return [];
    const accept = () => {
      culprit?.focus({ preventScroll: true });
      lab.dispatch({ type: "add-slider", name, entry });
    };
    return [button({}, accept, `Make ${printedName(name)} a slider`)];
  }

  function show(notice: Notice | undefined): void {
    culprit = findAll(ENTRIES).find((entry) => entryName(entry) === notice?.entry && isShown(entry));
    const row = culprit?.closest(".pairs, #parameters, label");
    // In a pair of boxes the message takes the full width, below both.
    if (row) (row.closest(".pairs") ?? row).after(alert);
    else warnings.before(alert);
    alert.hidden = !notice;
    alert.replaceChildren(
      ...(notice ? [notice.problem.message.replace(/^the /, "The "), ...offerSlider(notice)] : []),
    );
    if (!notice) return;
    const { column, key } = notice.problem;
    if (column && key === notice.entry && culprit instanceof HTMLTextAreaElement) {
      const before = [...culprit.value].slice(0, column - 1).join("").length;
      if (culprit === document.activeElement) culprit.setSelectionRange(before, before + 1);
    }
    reveal(alert);
  }

  lab.watch(["notice"], ({ notice }) => show(notice));
  lab.watch(["notice", "refused", "changing"], ({ refused, changing }) => {
    // An entry counts as refused while it is being tried.
    for (const entry of changing ? [] : findAll(ENTRIES)) {
      if (entry === culprit || refused.has(entryName(entry))) entry.setAttribute("aria-invalid", "true");
      else entry.removeAttribute("aria-invalid");
      if (entry === culprit) entry.setAttribute("aria-describedby", alert.id);
      else entry.removeAttribute("aria-describedby");
    }
  });
  lab.watch(["frame", "view"], ({ frame, view }) => {
    const texts = [...new Set(frame?.sides.flatMap((side) => side.warnings))];
    const side = frame?.sides[0];
    if (view.show !== "solution" && side?.truth === "unknown")
      texts.push(`No error can be shown: ${side.whyUntraceable}.`);
    if (frame && warnings.textContent !== texts.join("")) {
      warnings.replaceChildren(...texts.map((text) => make("p", {}, text)));
    }
  });
}
