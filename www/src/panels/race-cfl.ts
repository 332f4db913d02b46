/** A slider for each racer's CFL number, for a presentation, which has no settings. */

import { find, keepChildren, make, setText } from "../dom.ts";
import { rounded, schemeTitle } from "../format.ts";
import type { Description } from "../solver/protocol.ts";
import { RACER_COLOURS } from "../stage/race-plot.ts";
import type { Gesture } from "../state/actions.ts";
import type { Laboratory } from "../state/laboratory.ts";
import { RIVALS } from "../state/view.ts";

/** The notches, which are closest near the usual stability limits. */
const NOTCHES = "auto 0.05 0.1 0.15 0.2 0.25 0.3 0.4 0.5 0.6 0.8 0.9 1 1.05 1.1 1.2 1.5 2 3 5 8 12 20".split(
  " ",
);

function nearestNotch(text: string): number {
  const gaps = NOTCHES.map((notch) => Math.abs(Math.log(Number(notch) / Number(text))));
  return Math.max(0, gaps.indexOf(Math.min(...gaps.slice(1))));
}

export function connectRaceCfl(lab: Laboratory): void {
  function row(key: string) {
    const side = Number(key);
    const slider = make("input", {
      type: "range",
      min: "0",
      max: String(NOTCHES.length - 1),
      "aria-label": `CFL of racer ${side + 1}`,
    });
    const [name, readout] = [
      make("span", { class: "name" }),
      make("span", { class: "cfl", "aria-hidden": "true" }),
    ];
    let gesture: Gesture = {};
    slider.addEventListener("input", () => {
      const text = NOTCHES[Number(slider.value)] ?? "auto";
      if (side === 0) lab.dispatch({ type: "edit", key: "cfl", text, gesture });
      else lab.dispatch({ type: "view", changes: { [`${RIVALS[side - 1]}.cfl`]: text }, gesture });
    });
    slider.addEventListener("change", () => {
      gesture = {};
    });
    const update = (racer: Description) => {
      const { cfl = "auto" } = racer.texts;
      const text = Number(cfl) ? rounded(Number(cfl)) : cfl;
      setText(name, schemeTitle(racer));
      setText(readout, `CFL ${text}`);
      slider.setAttribute("aria-valuetext", text);
      if (!lab.state.changing) slider.value = String(nearestNotch(cfl));
    };
    const style = `--racer: var(--${RACER_COLOURS[side]})`;
    return { element: make("div", { class: "race-cfl", style }, name, readout, slider), update };
  }

  const show = keepChildren<Description>(find("#race-cfl"), (_, side) => String(side), row);
  lab.watch(["scenario", "rivals", "changing"], ({ scenario, rivals }) =>
    show(scenario && rivals.length ? [scenario, ...rivals] : []),
  );
}
