/** The gallery, and the blank problems under "New". */

import { BLANKS } from "../content/blanks.ts";
import { POINTS } from "../content/points.ts";
import { POSTERS } from "../content/posters.ts";
import { bySubject, PLAIN_VIEW, presetTitle } from "../content/presets.ts";
import { button, find, make } from "../dom.ts";
import type { Preset } from "../solver/protocol.ts";
import type { Laboratory } from "../state/laboratory.ts";
import { openPreset } from "./lists.ts";

/** A card of a dialog, which closes it. */
export function card(title: string, about: string, choose: () => void, picture?: HTMLElement): HTMLElement {
  const words = [make("strong", {}, title), make("span", { class: "note" }, about)];
  const action = () => {
    item.closest("dialog")?.close();
    choose();
  };
  const item = make("li", {}, button({}, action, ...(picture ? [picture] : []), ...words));
  return item;
}

export function connectGallery(lab: Laboratory): void {
  function presetCard(preset: Preset): HTMLElement {
    const poster = make("img", { loading: "lazy", src: POSTERS.get(preset.name) ?? "", alt: "" });
    const item = card(
      presetTitle(preset.name),
      POINTS[preset.name] ?? preset.summary,
      () => openPreset(lab, preset.name),
      poster,
    );
    item.firstElementChild?.setAttribute("data-preset", preset.name);
    item.firstElementChild?.setAttribute("title", preset.summary);
    return item;
  }

  for (const [heading, presets] of bySubject(lab.state.presets)) {
    find("#presets").append(
      make("h3", {}, heading),
      make("ul", { class: "cards" }, ...presets.map(presetCard)),
    );
  }

  for (const { title, about, scenario, view } of BLANKS) {
    const start = () => {
      const source = JSON.stringify(scenario);
      lab.dispatch({ type: "load", source, view: { ...PLAIN_VIEW, mode: "explore", ...view } });
      find<HTMLDetailsElement>("#problem-group").open = true;
    };
    find("#blanks").append(card(title, about, start));
  }
}
