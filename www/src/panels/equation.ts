/** The equation, typeset from the solver's own reading of the formulas. */

import { find, make } from "../dom.ts";
import type { Laboratory } from "../state/laboratory.ts";
import { typeset } from "./typeset.ts";

export function connectEquation(lab: Laboratory): void {
  const line = find("#equation");
  let shown = "";

  /** Leaves out the parts that the line has no room for. Their formulas are in the settings. */
  function fit(): void {
    for (const part of [...line.children].slice(1) as HTMLElement[]) {
      part.hidden = false;
      const [{ right, height }, room] = [part.getBoundingClientRect(), line.getBoundingClientRect()];
      part.hidden = right > room.right || height > room.height;
    }
  }

  new ResizeObserver(fit).observe(line);
  lab.watch(["scenario"], ({ scenario }) => {
    const wanted = scenario?.equation ?? [];
    if (wanted.join() === shown) return;
    shown = wanted.join();
    // Each field's equation comes before the definitions.
    const part = (latex: string, at: number) =>
      make("span", at < (scenario?.fields.length ?? 1) ? { class: "main" } : {}, typeset(latex));
    line.replaceChildren(...wanted.map(part));
    // Measuring now would lay the whole page out in the task that opens a scenario.
    requestAnimationFrame(fit);
  });
}
