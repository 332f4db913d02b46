/** A row for each of the scenario's parameters. `settings.ts` ties the rows' controls to their values. */

import { meaningOf } from "../content/presets.ts";
import { button, find, keepChildren, make, reveal, setAttribute, setText } from "../dom.ts";
import { printedName, rounded } from "../format.ts";
import type { Parameter } from "../solver/protocol.ts";
import { NEW_SLIDER_BOX } from "../state/draft.ts";
import type { Laboratory } from "../state/laboratory.ts";

const NOTCHES = 200;

export function connectSliders(lab: Laboratory): void {
  function row(name: string) {
    const key = `parameters.${name}`;
    const meaning = new Text();
    const slider = make("input", { type: "range", "data-key": key });
    const readout = make("span", { class: "value", "aria-hidden": "true" });
    const end = (part: string, word: string) =>
      make("input", { class: "end", "data-key": `${key}.${part}`, "aria-label": `${word} of ${name}` });
    const track = make("div", { class: "track" }, end("min", "Minimum"), slider, end("max", "Maximum"));
    const box = make("input", { "data-key": key, "aria-label": `Value of ${name}` });
    const remove = () => lab.dispatch({ type: "remove-slider", name });
    const element = make(
      "div",
      { class: "parameter" },
      make("span", { class: "name" }, make("var", {}, printedName(name)), meaning),
      box,
      button({ class: "quiet", "aria-label": `Remove ${name}`, title: `Remove ${name}` }, remove, "×"),
    );
    const update = ({ value, range }: Parameter) => {
      meaning.data = (lab.state.scenario && meaningOf(lab.state.scenario, name)) ?? "";
      if (!range) {
        for (const part of [track, readout]) part.remove();
        return;
      }
      if (!track.isConnected) box.before(track, readout);
      const [min, max] = range;
      for (const [attribute, number] of Object.entries({ min, max, step: (max - min) / NOTCHES }))
        setAttribute(slider, attribute, String(number));
      setAttribute(slider, "aria-label", meaning.data ? `${name}, ${meaning.data}` : name);
      setText(readout, rounded(value, 4));
    };
    return { element, update };
  }

  const holder = find("#parameters");
  const show = keepChildren<Parameter>(holder, ({ name }) => name, row);
  lab.watch(["scenario"], ({ scenario }, previous) => {
    const hadFocus = holder.contains(document.activeElement);
    show(scenario?.parameters ?? []);
    if (hadFocus && !holder.contains(document.activeElement))
      find("#problem-group > summary").focus({ preventScroll: true });
    const hasGrown = Number(scenario?.parameters.length) > Number(previous.scenario?.parameters.length);
    if (hasGrown && document.activeElement?.id === NEW_SLIDER_BOX && holder.lastElementChild)
      reveal(holder.lastElementChild);
  });
}
