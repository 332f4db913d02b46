/** The boxes of the sides that only triangles have: a shape's curved side, or those that a mesh's file names. */

import { sideBoxName } from "../content/boxes.ts";
import { find, make } from "../dom.ts";
import { type Description, hasInflow, SIDES, sideKey } from "../solver/protocol.ts";
import { shownPlace } from "../state/fields.ts";
import type { Laboratory } from "../state/laboratory.ts";

/** `fields.ts`, `lists.ts` and `settings.ts` fill these in, as they do the boxes that are always there. */
function boxesOf(name: string, side: number, scenario: Description): HTMLElement[] {
  const labelled = (key: string, control: HTMLElement) =>
    make("label", { class: "field" }, `${sideBoxName(key, name, scenario)} `, control);
  const formula = (key: string) =>
    make("textarea", {
      class: "formula",
      "data-key": "",
      "data-own": `${key}.${name}`,
      placeholder: "0",
      spellcheck: "false",
    });
  return [
    labelled(
      "boundary",
      make("select", { "data-key": "", "data-own": sideKey(side), "data-choices": "boundary" }),
    ),
    labelled("boundary_value", formula("boundary_value")),
    labelled("boundary_flux", formula("boundary_flux")),
  ];
}

export function connectNamedSides(lab: Laboratory): void {
  const [holder, boxes] = [find("#named-sides"), new Map<number, HTMLElement[]>()];
  let built = "";

  lab.watch(["scenario", "view"], ({ scenario, view }) => {
    if (!scenario) return;
    const { layout, sides, fields, takes } = scenario;
    const wanted = JSON.stringify([layout, sides]);
    if (wanted !== built) {
      boxes.clear();
      for (const [side, name] of sides.entries()) {
        if (layout === "file" || side >= SIDES.length) boxes.set(side, boxesOf(name, side, scenario));
      }
      holder.replaceChildren(...[...boxes.values()].flat());
      built = wanted;
    }
    const place = shownPlace(scenario, view);
    const takesValues = takes.includes("boundary_value") || place > 0;
    for (const [side, [, value, flux]] of boxes) {
      const kind = fields[place]?.sides[side];
      value?.toggleAttribute("hidden", !(takesValues && hasInflow(kind)));
      flux?.toggleAttribute("hidden", !(takesValues && kind === "wall"));
    }
  });
}
