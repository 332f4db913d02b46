/** Chooses the field on show, points the boxes of a field's own keys at it, and adds and removes fields. */

import { button, find, findAll, keepChildren, onClick, setText } from "../dom.ts";
import { FIELD_NAME_BOX, nameBoxOf } from "../state/draft.ts";
import { drawnPlace, ownKey, prefixOf, shownPlace } from "../state/fields.ts";
import type { Laboratory } from "../state/laboratory.ts";

const BY_SIDE = ["boundary_value", "boundary_flux"];

export function connectFields(lab: Laboratory): void {
  function choice(key: string) {
    const element = button({}, () => lab.dispatch({ type: "show-field", place: Number(key) }));
    const update = ([symbol, isShown]: [string, boolean]) => {
      setText(element, symbol);
      element.setAttribute("aria-pressed", String(isShown));
    };
    return { element, update };
  }
  const choosers = findAll("[data-fields]").map((holder) =>
    keepChildren(holder, (_, at) => String(at), choice),
  );
  onClick("#add-field", () => lab.dispatch({ type: "add-field" }));
  onClick("#remove-field", () => lab.dispatch({ type: "remove-field" }));

  lab.watch(["scenario", "view"], ({ scenario, view }) => {
    if (!scenario) return;
    const place = shownPlace(scenario, view);
    find(`#${FIELD_NAME_BOX}`).dataset.box = nameBoxOf(place);
    for (const box of findAll("[data-own]")) box.dataset.key = ownKey(scenario, view, box.dataset.own ?? "");
    for (const box of findAll("[data-inherited]"))
      box.setAttribute("placeholder", place ? "the main field's" : "");
    for (const key of BY_SIDE) {
      const { texts } = scenario;
      const whole = prefixOf(scenario, place) + key;
      const differs =
        !scenario.variables.length &&
        !texts[whole] &&
        scenario.sides.some((side) => texts[`${whole}.${side}`]);
      find(`[data-own="${key}"]`).setAttribute("placeholder", differs ? "differs by side" : "0");
      if (differs) find<HTMLDetailsElement>("#by-side").open = true;
    }
    for (const show of choosers)
      show(scenario.fields.map(({ symbol }, at) => [symbol, at === drawnPlace(scenario, view)]));
  });
}
