/** The gallery, and the blank problems under "New". */

import { BLANKS } from "../content/blanks.ts";
import { POINTS } from "../content/points.ts";
import { POSTERS } from "../content/posters.ts";
import { bySubject, HIGHLIGHTS, PLAIN_VIEW, presetTitle, variantOf } from "../content/presets.ts";
import { button, find, make } from "../dom.ts";
import type { Preset } from "../solver/protocol.ts";
import type { Laboratory } from "../state/laboratory.ts";

/** A card of a dialog, which closes it. */
export function card(title: string, about: string, choose: () => void): HTMLElement {
  const words = [make("strong", {}, title), make("span", { class: "note" }, about)];
  const action = () => {
    item.closest("dialog")?.close();
    choose();
  };
  const item = make("li", {}, button({}, action, ...words));
  return item;
}

export function connectGallery(lab: Laboratory): void {
  const { presets } = lab.state;
  const open = (name: string) => {
    find<HTMLDialogElement>("#gallery").close();
    lab.dispatch({ type: "open-preset", name });
  };
  const poster = (name: string) => make("img", { loading: "lazy", src: POSTERS.get(name) ?? "", alt: "" });
  const attributes = ({ name, summary }: Preset) => ({ "data-preset": name, title: summary });

  function presetCard(preset: Preset): HTMLElement {
    const { name, summary } = preset;
    const words = [
      make("strong", {}, presetTitle(name)),
      make("span", { class: "note" }, POINTS[name] ?? summary),
    ];
    const variants = presets
      .filter((other) => variantOf(other) === name)
      .map((other) =>
        button({ ...attributes(other), class: "link" }, () => open(other.name), presetTitle(other.name)),
      );
    return make(
      "li",
      {},
      button(attributes(preset), () => open(name), poster(name), ...words),
      variants.length ? make("p", { class: "variants note" }, "Also: ", ...variants) : "",
    );
  }

  for (const name of HIGHLIGHTS) {
    const highlight = button(
      { title: POINTS[name] ?? "" },
      () => open(name),
      poster(name),
      make("strong", {}, presetTitle(name)),
    );
    const item = make("li", {}, highlight);
    // Each picture's share of its row is its width over its height, so a row's pictures are equally tall.
    highlight.firstElementChild?.addEventListener("load", ({ target }) => {
      const { naturalWidth, naturalHeight } = target as HTMLImageElement;
      item.style.setProperty("--aspect", String(naturalWidth / naturalHeight));
    });
    find("#highlights").append(item);
  }
  for (const [heading, members] of bySubject(presets.filter((preset) => !variantOf(preset)))) {
    find("#presets").append(
      make("h3", {}, heading),
      make("ul", { class: "cards" }, ...members.map(presetCard)),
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
