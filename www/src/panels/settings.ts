/** Ties every box, list and switch to the state: `data-key` ones to the scenario, and `data-view` ones to the view. */

import { find, findAll, isShown, onClick } from "../dom.ts";
import { rounded } from "../format.ts";
import type { Action, Gesture } from "../state/actions.ts";
import { FIELD_NAME_BOX, isNameBox, NEW_SLIDER_BOX, TEXT_BOX, viewKeyOf } from "../state/draft.ts";
import { shownPlace } from "../state/fields.ts";
import type { Laboratory } from "../state/laboratory.ts";
import { shownView } from "../state/racers.ts";
import type { State } from "../state/state.ts";
import type { ViewKey } from "../state/view.ts";

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

export const CONTROLS = `[data-key], [data-view], #${FIELD_NAME_BOX}, #${NEW_SLIDER_BOX}, #${TEXT_BOX}`;

/** A control's name in the draft. */
export const boxName = ({ dataset, id }: HTMLElement) =>
  dataset.key ?? (dataset.view ? `view.${dataset.view}` : (dataset.box ?? id));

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

/** What the scenario or the view holds for a box. */
function acceptedText({ scenario, view }: State, box: string): string {
  const viewKey = viewKeyOf(box);
  if (viewKey) return shownView(view)[viewKey as ViewKey];
  if (isNameBox(box)) return scenario?.fields[shownPlace(scenario, view)]?.name ?? "";
  return (box === TEXT_BOX ? scenario?.json : scenario?.texts[box]) ?? "";
}

export function connectSettings(lab: Laboratory): void {
  /** Boxes with typing that has not been entered yet, which an update must not overwrite. */
  const typing = new WeakSet<Control>();
  const scenarioText = find<HTMLTextAreaElement>(`#${TEXT_BOX}`);
  let gesture: Gesture = {};
  /** Entries that wait for a button's release. Their messages could move it from under the pointer. */
  let held: Action[] | undefined;

  for (const box of findAll(":is(textarea, input:not([type])):not(.prose)")) {
    Object.assign(box, { spellcheck: false, autocapitalize: "off", autocomplete: "off" });
  }

  function actionOf(control: Control): Action {
    const { key = "", own, view } = control.dataset;
    const [texts, name] = [lab.state.scenario?.texts ?? {}, control.value.trim()];
    if (control.id === FIELD_NAME_BOX) return { type: "rename-field", name };
    if (control.id === NEW_SLIDER_BOX)
      return name ? { type: "add-slider", name, entry: control.id } : { type: "withdraw", entry: control.id };
    if (control instanceof HTMLInputElement && control.type === "range") {
      // An end may be a formula, such as 2 pi, which rounding would overshoot.
      const end = (["min", "max"] as const).find(
        (end) => rounded(Number(control[end]), 6) === rounded(Number(name), 6),
      );
      return { type: "edit", key, text: texts[`${key}.${end}`] ?? rounded(Number(name), 6), gesture };
    }
    // A placeholder says what an empty box means, so typing it means the same.
    const isEmpty = name === control.getAttribute("placeholder") && control.value !== texts[key];
    const text = isCheckbox(control) ? String(control.checked) : isEmpty ? "" : control.value;
    return view
      ? { type: "view", changes: { [view]: text.trim() } }
      : { type: "edit", key: own ?? key, text, isOwn: own !== undefined };
  }

  function enter(control: Control): void {
    const action = actionOf(control);
    typing.delete(control);
    if (held) held.push(action);
    else lab.dispatch(action);
  }

  function listen(type: string, handle: (control: Control, event: Event) => void): void {
    document.addEventListener(type, (event) => {
      if (event.target instanceof Element && event.target.matches(CONTROLS) && event.target !== scenarioText)
        handle(event.target as Control, event);
    });
  }
  listen("input", (control) => {
    if (control.type === "range" || (control.id === NEW_SLIDER_BOX && !control.value)) enter(control);
    else typing.add(control);
    if (control.type === "textarea") fitFormulas();
  });
  listen("change", (control) => {
    gesture = {};
    if (typing.has(control)) enter(control);
  });
  // Typing that ends as it began raises no change.
  listen("focusout", (control) => document.hasFocus() && typing.delete(control));
  listen("keydown", (control, event) => {
    const { key, shiftKey } = event as KeyboardEvent;
    if (key !== "Enter" || shiftKey || !control.matches(".formula")) return;
    event.preventDefault();
    enter(control);
  });
  addEventListener("pointerdown", ({ target, button }) => {
    if (button === 0 && target instanceof Element && target.closest("button, summary, a, label.check"))
      held ??= [];
  });
  for (const type of ["pointerup", "pointercancel", "blur"]) {
    addEventListener(type, () => {
      for (const action of held ?? []) lab.dispatch(action);
      held = undefined;
    });
  }
  document.addEventListener("toggle", fitFormulas, true);
  addEventListener("resize", fitFormulas);

  scenarioText.addEventListener("input", () => typing.add(scenarioText));
  onClick("#apply-text", () => {
    typing.delete(scenarioText);
    lab.dispatch({ type: "apply-text", text: scenarioText.value });
  });

  lab.watch(["scenario", "view", "draft", "changing", "chosen"], (state, previous) => {
    const { scenario, draft, changing, chosen } = state;
    // Text that was never applied is given up only with its problem.
    if (chosen !== previous.chosen) typing.delete(scenarioText);
    // While changes are waiting, the controls are ahead of the scenario.
    if (!scenario || changing || held?.length) return;
    for (const control of findAll<Control>(CONTROLS).filter((control) => !typing.has(control))) {
      const box = boxName(control);
      const accepted = acceptedText(state, box);
      if (isCheckbox(control)) control.checked = accepted === "true";
      else if (control.type === "range") {
        control.value = String(
          scenario.parameters.find(({ name }) => box === `parameters.${name}`)?.value ?? accepted,
        );
      } else {
        const text = draft.get(box)?.text ?? accepted;
        if (control.value !== text) control.value = text;
      }
    }
    fitFormulas();
  });
}
