/** What stands in for the picture until the solver has come: a preset's poster, and the progress of the download. */

import { POSTERS } from "../content/posters.ts";
import { OPENING, presetTitle } from "../content/presets.ts";
import { find, make } from "../dom.ts";
import { watchDownloads } from "../solver/download.ts";
import type { Laboratory } from "../state/laboratory.ts";

export function connectLoading(lab: Laboratory): void {
  const named = new URLSearchParams(location.hash.slice(1)).get("preset") ?? "";
  const preset = POSTERS.has(named) ? named : OPENING.poster;
  const progress = make("progress", { value: "0" });
  const figure = make(
    "figure",
    { id: "loading" },
    make("img", { src: POSTERS.get(preset) ?? "", alt: "", fetchpriority: "high" }),
    make("figcaption", { class: "note" }, `From the gallery: ${presetTitle(preset)}`),
    make("label", {}, "Loading the solver", progress),
  );
  find("#stage").append(figure);
  watchDownloads((fraction) => {
    progress.value = fraction;
  });
  // With nothing left to do and no frame, the solver did not come, and a notice says why.
  void lab
    .until(({ frame, changing, drawing }) => Boolean(frame) || !(changing || drawing))
    .then(() => figure.remove());
}
