/** Shows each `data-when="a !b"` element while condition `a` holds and `b` does not. */

import { find, findAll } from "../dom.ts";
import type { Laboratory } from "../laboratory.ts";

function conditions({ scenario, view, frame }: Laboratory): Record<string, boolean | undefined> {
  const side = frame?.sides[0];
  return {
    [view.mode]: true,
    [scenario?.model ?? "loading"]: true,
    [`${scenario?.domain.length}d`]: true,
    embed: view.embed === "true",
    lesson: view.lesson !== "",
    eldg: scenario?.texts.scheme?.startsWith("eldg"),
    sldg: scenario?.texts.scheme?.startsWith("sldg"),
    "there-and-back": scenario?.texts.reverse === "true",
    finished: side?.finished,
    measured: !side || Boolean(side.diagnostics.errors),
    tangled: frame?.inspection?.step.tangled,
  };
}

export function connectVisibility(lab: Laboratory): void {
  const elements = findAll("[data-when]").map((element) => ({
    element,
    terms: element.dataset.when?.split(" ") ?? [],
  }));

  function update(): void {
    const holds = conditions(lab);
    for (const { element, terms } of elements) {
      const shown = terms.every((term) => (term.startsWith("!") ? !holds[term.slice(1)] : holds[term]));
      if (element.hidden === shown) element.hidden = !shown;
    }
  }

  lab.framed.listen(update);
  lab.changed.listen(() => {
    const { mode, plots, embed, brush } = lab.view;
    update();
    document.body.classList.toggle("embedded", embed === "true");
    document.body.classList.toggle("painting", mode === "inside" || (mode === "explore" && brush !== "off"));
    // A narrow screen stacks the stage's panels, and needs the height for them.
    const panels =
      mode === "explore" && plots === "true" ? 2.5 : mode === "inside" || mode === "race" ? 2 : 1;
    document.body.style.setProperty("--panels", String(panels));
  });
  lab.stirred.listen(() =>
    find("#stage").setAttribute("aria-busy", String(lab.changing || lab.player.owing)),
  );
}
