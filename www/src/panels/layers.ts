/** The buttons beside the picture that are not plain checkboxes: what is shown, and the brush. */

import { find, findAll, onClick } from "../dom.ts";
import { usualPointer } from "../stage/pointer.ts";
import type { Laboratory } from "../state/laboratory.ts";
import { paints, type View } from "../state/view.ts";

export function connectLayers(lab: Laboratory): void {
  const subjects = findAll("[data-show]");
  for (const subject of subjects) {
    const changes = { show: subject.dataset.show as View["show"] };
    subject.addEventListener("click", () => lab.dispatch({ type: "view", changes }));
  }
  onClick("#brush", () => {
    lab.dispatch({
      type: "view",
      changes: { brush: paints(lab.state.view, usualPointer()) ? "off" : "add" },
    });
  });

  lab.watch(["view"], ({ view }) => {
    for (const subject of subjects)
      subject.setAttribute("aria-pressed", String(subject.dataset.show === view.show));
    find("#brush").setAttribute("aria-pressed", String(paints(view, usualPointer())));
    document.body.classList.toggle("finger-paints", paints(view, "touch"));
  });
}
