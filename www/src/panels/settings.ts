/** Ties `data-key` controls to the scenario, and `data-view` controls to the view. */

import { shownView, type ViewKey } from "../address.ts";
import { find, findAll, make, onClick } from "../dom.ts";
import { rounded } from "../format.ts";
import type { Laboratory } from "../laboratory.ts";
import type { Parameter } from "../solver/protocol.ts";

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

const CONTROLS = "[data-key], [data-view]";
const SLIDER_NOTCHES = 200;

const isCheckbox = (control: Control): control is HTMLInputElement => control.type === "checkbox";

function parameterRow({ name, range }: Parameter): HTMLElement {
  const key = `parameters.${name}`;
  const row = make("div", { class: "parameter" }, make("span", {}, name));
  if (range) {
    const [min, max] = range.map(String) as [string, string];
    const step = String((range[1] - range[0]) / SLIDER_NOTCHES);
    row.append(make("input", { type: "range", min, max, step, "data-key": key, "aria-label": name }));
  }
  row.append(make("input", { "data-key": key, "aria-label": `Value of ${name}` }));
  return row;
}

export function connectSettings(lab: Laboratory): void {
  /** Boxes with typing that has not been entered yet, which an update must not overwrite. */
  const typing = new WeakSet<Control>();
  const scenarioText = find<HTMLTextAreaElement>("#scenario-text");
  const newParameter = find<HTMLInputElement>("#new-parameter");
  let sliders = "";

  for (const select of findAll<HTMLSelectElement>("[data-like]")) {
    const options = [...find<HTMLSelectElement>(`[data-key=${select.dataset.like}]`).options];
    select.append(new Option("Same", ""), ...options.map(({ text, value }) => new Option(text, value)));
  }
  for (const box of findAll("textarea, input:not([type])")) {
    Object.assign(box, { spellcheck: false, autocapitalize: "off", autocomplete: "off" });
  }

  function enter(control: Control): void {
    const { key, view } = control.dataset;
    const text = isCheckbox(control) ? String(control.checked) : control.value;
    typing.delete(control);
    if (key && control.type === "range") lab.edit(key, rounded(Number(text), 6), true);
    else if (key) lab.edit(key, text);
    else if (view) lab.setView({ [view]: text.trim() });
  }

  function listen(type: string, handle: (control: Control, event: Event) => void): void {
    document.addEventListener(type, (event) => {
      if (event.target instanceof Element && event.target.matches(CONTROLS))
        handle(event.target as Control, event);
    });
  }
  listen("input", (control) => (control.type === "range" ? enter(control) : typing.add(control)));
  listen("change", (control) => typing.has(control) && enter(control));
  listen("keydown", (control, event) => {
    if ((event as KeyboardEvent).key !== "Enter" || control.type !== "textarea") return;
    event.preventDefault();
    enter(control);
  });

  scenarioText.addEventListener("input", () => typing.add(scenarioText));
  onClick("#apply-text", () => lab.load(new TextEncoder().encode(scenarioText.value), scenarioText.id));
  newParameter.addEventListener("change", () => {
    const name = newParameter.value.trim();
    if (name) lab.addSlider(name, newParameter.id);
  });

  function update(): void {
    const { scenario, refused } = lab;
    if (!scenario) return;
    const wanted = JSON.stringify(scenario.parameters.map(({ name, range }) => [name, range]));
    if (wanted !== sliders) {
      const focused = document.activeElement?.closest("#parameters *")?.ariaLabel;
      find("#parameters").replaceChildren(...scenario.parameters.map(parameterRow));
      findAll("#parameters input")
        .find(({ ariaLabel }) => ariaLabel === focused)
        ?.focus();
      sliders = wanted;
    }
    // While changes are waiting, the controls are ahead of the scenario.
    if (lab.changing) return;
    const view = shownView(lab.view);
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
        const text = refused.get(viewKey ?? key) ?? accepted;
        if (control.value !== text) control.value = text;
      }
    }
    if (!typing.has(scenarioText)) scenarioText.value = scenario.json;
    if (scenario.parameters.some(({ name }) => name === newParameter.value.trim())) newParameter.value = "";
  }

  lab.restarted.listen(() => typing.delete(scenarioText));
  lab.changed.listen(update);
  lab.stirred.listen(update);
}
