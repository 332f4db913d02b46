/** Ties `data-key` controls to the scenario, and `data-view` controls to the view. */

import { find, findAll, isShown, onClick } from "../dom.ts";
import { rounded } from "../format.ts";
import type { Gesture } from "../state/actions.ts";
import { TEXT_BOX } from "../state/entries.ts";
import type { Laboratory } from "../state/laboratory.ts";
import { shownView } from "../state/racers.ts";
import type { State } from "../state/state.ts";
import type { ViewKey } from "../state/view.ts";

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

const CONTROLS = "[data-key], [data-view]";

const isCheckbox = (control: Control): control is HTMLInputElement => control.type === "checkbox";

/** Makes each formula's box as tall as its text, where the browser has no `field-sizing` to do it. */
function fitFormulas(): void {
  if (CSS.supports("field-sizing", "content")) return;
  for (const box of findAll<HTMLTextAreaElement>("textarea[data-key]").filter(isShown)) {
    box.rows = 1;
    box.style.height = "auto";
    box.style.height = `${box.scrollHeight + box.offsetHeight - box.clientHeight}px`;
  }
}

export function connectSettings(lab: Laboratory): void {
  /** Boxes with typing that has not been entered yet, which an update must not overwrite. */
  const typing = new WeakSet<Control>();
  const scenarioText = find<HTMLTextAreaElement>(`#${TEXT_BOX}`);
  let gesture: Gesture = {};

  for (const box of findAll(":is(textarea, input:not([type])):not(.prose)")) {
    Object.assign(box, { spellcheck: false, autocapitalize: "off", autocomplete: "off" });
  }

  function enter(control: Control): void {
    const { key, view } = control.dataset;
    // A placeholder says what an empty box means, so typing it means the same.
    const isPlaceholder = control.value.trim() === control.getAttribute("placeholder");
    const isEmpty = isPlaceholder && control.value !== lab.state.scenario?.texts[key ?? ""];
    const text = isCheckbox(control) ? String(control.checked) : isEmpty ? "" : control.value;
    typing.delete(control);
    if (key && control.type === "range")
      lab.dispatch({ type: "edit", key, text: rounded(Number(text), 6), gesture });
    else if (key) lab.dispatch({ type: "edit", key, text });
    else if (view) lab.dispatch({ type: "view", changes: { [view]: text.trim() } });
  }

  function listen(type: string, handle: (control: Control, event: Event) => void): void {
    document.addEventListener(type, (event) => {
      if (event.target instanceof Element && event.target.matches(CONTROLS))
        handle(event.target as Control, event);
    });
  }
  listen("input", (control) => {
    if (control.type === "range") enter(control);
    else typing.add(control);
    if (control.type === "textarea") fitFormulas();
  });
  listen("change", (control) => {
    gesture = {};
    if (typing.has(control)) enter(control);
  });
  listen("keydown", (control, event) => {
    const { key, shiftKey } = event as KeyboardEvent;
    if (key !== "Enter" || shiftKey || !control.matches(".formula")) return;
    event.preventDefault();
    enter(control);
  });
  document.addEventListener("toggle", fitFormulas, true);
  addEventListener("resize", fitFormulas);

  scenarioText.addEventListener("input", () => typing.add(scenarioText));
  onClick("#apply-text", () => {
    typing.delete(scenarioText);
    lab.dispatch({ type: "apply-text", text: scenarioText.value, entry: TEXT_BOX });
  });

  function update({ scenario, view: own, refused, changing, run }: State, previous: State): void {
    if (run !== previous.run && !refused.has(TEXT_BOX)) typing.delete(scenarioText);
    // While changes are waiting, the controls are ahead of the scenario.
    if (!scenario || changing) return;
    const view = shownView(own);
    for (const control of findAll<Control>(CONTROLS)) {
      const { key = "", view: viewKey } = control.dataset;
      const accepted = viewKey ? view[viewKey as ViewKey] : (scenario.texts[key] ?? "");
      if (typing.has(control)) continue;
      if (isCheckbox(control)) control.checked = accepted === "true";
      else if (control.type === "range") {
        control.value = String(
          scenario.parameters.find(({ name }) => key === `parameters.${name}`)?.value ?? accepted,
        );
      } else {
        const text = refused.get(viewKey ?? key)?.text ?? accepted;
        if (control.value !== text) control.value = text;
      }
    }
    if (!typing.has(scenarioText)) scenarioText.value = refused.get(TEXT_BOX)?.text ?? scenario.json;
    fitFormulas();
  }

  lab.watch(["scenario", "view", "refused", "changing", "run"], update);
}
