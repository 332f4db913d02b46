/**
 * Fills the drop-down lists. An entry that does not apply is left out, not hidden, because iOS shows hidden ones.
 * `settings.ts` ties the lists to their values.
 */

import { CHOICES, schemeNote } from "../content/choices.ts";
import { bySubject, presetOf, presetTitle } from "../content/presets.ts";
import { find, findAll, make } from "../dom.ts";
import type { Laboratory } from "../state/laboratory.ts";
import { withTerms } from "./terms.ts";

export function connectLists(lab: Laboratory): void {
  const presets = find<HTMLSelectElement>("#preset");
  const own = new Option("Your own problem", "");
  presets.addEventListener("change", () => lab.dispatch({ type: "open-preset", name: presets.value }));

  lab.watch(["presets"], (state) => {
    const groups = bySubject(state.presets).map(([label, members]) =>
      make("optgroup", { label }, ...members.map(({ name }) => new Option(presetTitle(name), name))),
    );
    presets.replaceChildren(...groups);
  });

  lab.watch(["scenario", "presets"], ({ scenario }) => {
    if (!scenario) return;
    const preset = presetOf(scenario);
    if (preset) own.remove();
    else presets.prepend(own);
    presets.value = preset?.name ?? "";

    for (const list of findAll<HTMLSelectElement>("[data-choices]")) {
      const choices = Object.entries(CHOICES[list.dataset.choices ?? ""] ?? {});
      const entries = choices.filter(([, { suits }]) => suits?.(scenario) ?? true);
      if (list.dataset.blank) entries.unshift(["", { label: list.dataset.blank }]);
      if (String(entries.map(([value]) => value)) !== String([...list.options].map(({ value }) => value))) {
        list.replaceChildren(...entries.map(([value, { label }]) => new Option(label, value)));
      }
    }
    const [line, note] = [find("#scheme-note"), schemeNote(scenario)];
    if (line.textContent !== note) line.replaceChildren(...withTerms(note));
  });
}
