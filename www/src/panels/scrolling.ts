/** Brings into view what choosing a problem or a view has put on the page. */

import { find, findAll, isShown, reveal } from "../dom.ts";
import type { Laboratory } from "../state/laboratory.ts";
import type { State } from "../state/state.ts";

export function connectScrolling(lab: Laboratory): void {
  const aside = find("aside");
  let seen: State | undefined;

  /** A view's own panel, or else the sliders, comes first among the settings. */
  function showFirstPanel(): void {
    const panel = findAll("aside > :not(#lesson)").find(isShown);
    if (panel) aside.scrollTop += panel.getBoundingClientRect().top - aside.getBoundingClientRect().top;
  }

  // What a study or a step shows depends on the method above all.
  lab.watch(["view"], ({ view }, previous) => {
    if (view.mode !== previous.view.mode && ["study", "inside"].includes(view.mode) && !view.lesson)
      find<HTMLDetailsElement>("#method-group").open = true;
  });
  lab.watch(["changing"], (state) => {
    if (state.changing) return;
    const before = seen ?? state;
    seen = state;
    if (state.chosen === before.chosen) {
      if (state.view.mode !== before.view.mode) showFirstPanel();
    } else if (!state.view.lesson) {
      // A lesson keeps its own card in view.
      showFirstPanel();
      reveal(find(".heading"));
      reveal(find("#stage"));
    }
  });
}
