/** A row for each of the scenario's parameters. `settings.ts` ties the rows' controls to their values. */

import { meaningOf } from "../content/presets.ts";
import { button, find, findAll, make, reveal, setText } from "../dom.ts";
import { printedName, rounded } from "../format.ts";
import type { Parameter } from "../solver/protocol.ts";
import { NEW_SLIDER_BOX } from "../state/entries.ts";
import type { Laboratory } from "../state/laboratory.ts";

const NOTCHES = 200;

export function connectSliders(lab: Laboratory): void {
  const newName = find<HTMLInputElement>(`#${NEW_SLIDER_BOX}`);
  let isTyping = false;
  let shown = "";

  function row({ name, range }: Parameter, meaning: string | undefined): HTMLElement {
    const key = `parameters.${name}`;
    const label = make("span", { class: "name" }, make("var", {}, printedName(name)), meaning ?? "");
    const parts: HTMLElement[] = [label];
    if (range) {
      const [min, max] = range.map(String) as [string, string];
      const step = String((range[1] - range[0]) / NOTCHES);
      const spoken = meaning ? `${name}, ${meaning}` : name;
      parts.push(make("input", { type: "range", min, max, step, "data-key": key, "aria-label": spoken }));
      parts.push(make("span", { class: "value", "aria-hidden": "true", "data-name": name }));
    }
    const remove = () => lab.dispatch({ type: "remove-slider", name });
    return make(
      "div",
      { class: "parameter" },
      ...parts,
      make("input", { "data-key": key, "aria-label": `Value of ${name}` }),
      button({ class: "quiet", "aria-label": `Remove ${name}`, title: `Remove ${name}` }, remove, "×"),
    );
  }

  newName.addEventListener("input", () => {
    isTyping = true;
    if (!newName.value.trim()) lab.dispatch({ type: "withdraw", entry: NEW_SLIDER_BOX });
  });
  newName.addEventListener("change", async () => {
    isTyping = false;
    const name = newName.value.trim();
    if (!name) return;
    lab.dispatch({ type: "add-slider", name, entry: NEW_SLIDER_BOX });
    await lab.until(({ changing }) => !changing);
    const slider = findAll("#parameters input").find(({ dataset }) => dataset.key === `parameters.${name}`);
    if (slider?.parentElement && !lab.state.refused.size) reveal(slider.parentElement);
  });
  lab.watch(["refused", "changing"], ({ refused, changing }) => {
    if (!changing && !isTyping) newName.value = refused.get(NEW_SLIDER_BOX)?.text ?? "";
  });

  lab.watch(["scenario"], ({ scenario }) => {
    if (!scenario) return;
    const { parameters } = scenario;
    const wanted = JSON.stringify(
      parameters.map(({ name, range }) => [name, range, meaningOf(scenario, name)]),
    );
    if (wanted === shown) return;
    shown = wanted;
    const focused = document.activeElement?.closest("#parameters *")?.getAttribute("aria-label");
    find("#parameters").replaceChildren(...parameters.map((one) => row(one, meaningOf(scenario, one.name))));
    const heir = findAll("#parameters [aria-label]").find(
      (control) => control.getAttribute("aria-label") === focused,
    );
    if (focused) (heir ?? find("#problem-group > summary")).focus({ preventScroll: true });
  });
  lab.watch(["scenario"], ({ scenario }) => {
    for (const readout of findAll("#parameters .value"))
      setText(
        readout,
        rounded(scenario?.parameters.find(({ name }) => name === readout.dataset.name)?.value, 4),
      );
  });
}
