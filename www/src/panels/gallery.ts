/** The gallery, whose pictures the solver makes when it is first opened, and the blank problems under "New". */

import { BLANKS } from "../content/blanks.ts";
import { bySubject, PLAIN_VIEW, presetTitle, thumbnailAt } from "../content/presets.ts";
import { button, context, find, make, whileOpen } from "../dom.ts";
import { Job } from "../solver/job.ts";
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
  const undrawn = new Map<Preset, HTMLCanvasElement>();

  function presetCard(preset: Preset): HTMLElement {
    const canvas = make("canvas", { width: "1", height: "1" });
    const item = card(presetTitle(preset.name), preset.summary, () => openPreset(lab, preset.name), canvas);
    item.firstElementChild?.setAttribute("data-preset", preset.name);
    undrawn.set(preset, canvas);
    return item;
  }

  for (const [heading, presets] of bySubject(lab.state.presets)) {
    find("#presets").append(
      make("h3", {}, heading),
      make("ul", { class: "cards" }, ...presets.map(presetCard)),
    );
  }
  whileOpen("gallery", () => {
    if (!undrawn.size) return undefined;
    const drawing = new Job(async (worker) => {
      for (const [preset, canvas] of undrawn) {
        const image = await worker.call("thumbnail", preset.name, thumbnailAt(preset));
        Object.assign(canvas, { width: image.width, height: image.height });
        context(canvas).putImageData(image, 0, 0);
        undrawn.delete(preset);
      }
    }, 1);
    void drawing.done.then((problem) => problem && lab.dispatch({ type: "notify", problem }));
    return () => drawing.cancel();
  });

  for (const { title, about, scenario, view } of BLANKS) {
    const start = () => {
      const source = JSON.stringify(scenario);
      lab.dispatch({ type: "load", source, view: { ...PLAIN_VIEW, mode: "explore", ...view } });
      for (const section of ["#formulas", "#domain"]) find<HTMLDetailsElement>(section).open = true;
    };
    find("#blanks").append(card(title, about, start));
  }
}
