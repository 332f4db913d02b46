/** Chooses the field on show, points the boxes of a field's own keys at it, and adds, renames and removes fields. */

import { button, find, findAll, onClick } from "../dom.ts";
import { fieldSymbol } from "../format.ts";
import { FIELD_NAME_BOX } from "../state/entries.ts";
import { prefixOf, shownPlace } from "../state/fields.ts";
import type { Laboratory } from "../state/laboratory.ts";

const BY_SIDE = ["boundary_value", "boundary_flux"];

export function connectFields(lab: Laboratory): void {
  const nameBox = find<HTMLInputElement>(`#${FIELD_NAME_BOX}`);
  const choosers = findAll("[data-fields]");
  onClick("#add-field", () => lab.dispatch({ type: "add-field" }));
  onClick("#remove-field", () => lab.dispatch({ type: "remove-field" }));
  nameBox.addEventListener("change", () =>
    lab.dispatch({ type: "rename-field", name: nameBox.value.trim() }),
  );

  lab.watch(["scenario", "view", "refused"], ({ scenario, view, refused }, previous) => {
    if (!scenario) return;
    const place = shownPlace(scenario, view);
    for (const box of findAll("[data-own]")) box.dataset.key = prefixOf(scenario, place) + box.dataset.own;
    for (const box of findAll("[data-inherited]"))
      box.setAttribute("placeholder", place ? "the main field's" : "");
    for (const key of BY_SIDE) {
      const { texts } = scenario;
      const whole = prefixOf(scenario, place) + key;
      const differs = !texts[whole] && scenario.sides.some((side) => texts[`${whole}.${side}`]);
      find(`[data-own="${key}"]`).setAttribute("placeholder", differs ? "differs by side" : "0");
      if (differs) find<HTMLDetailsElement>("#by-side").open = true;
    }
    nameBox.value = refused.get(FIELD_NAME_BOX)?.text ?? scenario.fields[place]?.name ?? "";
    for (const chooser of choosers) {
      if (scenario !== previous.scenario || !chooser.children.length) {
        const choice = ({ name }: { name: string }, at: number) => {
          const show = () => lab.dispatch({ type: "view", changes: { field: at ? name : "" } });
          return button({}, show, fieldSymbol(scenario, at));
        };
        chooser.replaceChildren(...scenario.fields.map(choice));
      }
      for (const [at, choice] of [...chooser.children].entries())
        choice.setAttribute("aria-pressed", String(at === place));
    }
  });
}
