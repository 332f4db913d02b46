/** The boxes of a gas's or of water's state: at the start, and outside each open side. */

import { stateBoxName } from "../content/boxes.ts";
import { find, make } from "../dom.ts";
import type { Description } from "../solver/protocol.ts";
import type { Laboratory } from "../state/laboratory.ts";

type StateBox = [key: string, placeholder: string];

function initialBoxes({ variables, texts }: Description): StateBox[] {
  const boxesOf = ([usual = "", other]: string[]): StateBox[] => {
    const [key, otherKey] = [`initial.${usual}`, `initial.${other}`];
    if (!other) return [[key, ""]];
    const isMotion = usual.startsWith("v");
    const own: StateBox = [key, texts[otherKey] ? "follows from the next" : isMotion ? "0" : ""];
    // Few would start from a momentum, so its box shows only if a file gave one.
    return isMotion && !texts[otherKey] ? [own] : [own, [otherKey, "follows from the last"]];
  };
  return variables.flatMap(boxesOf);
}

function outsideBoxes({ variables, sides, fields }: Description): StateBox[] {
  return sides
    .filter((_, side) => fields[0]?.sides[side] === "open")
    .flatMap((side) =>
      variables.flat().map((name): StateBox => [`boundary_value.${side}.${name}`, "as inside"]),
    );
}

/** Keeps the boxes that are still wanted, so that the one being typed in keeps the focus. */
function show(holder: HTMLElement, boxes: StateBox[], scenario: Description): void {
  const boxOf = (key: string) => holder.querySelector(`[data-key="${key}"]`);
  for (const label of [...holder.children])
    if (!boxes.some(([key]) => label.contains(boxOf(key)))) label.remove();
  for (const [place, [key, placeholder]] of boxes.entries()) {
    if (!boxOf(key)) {
      const box = make("textarea", { class: "formula", "data-key": key, spellcheck: "false" });
      holder.insertBefore(
        make("label", { class: "field" }, make("span"), box),
        holder.children[place] ?? null,
      );
    }
    boxOf(key)?.setAttribute("placeholder", placeholder);
    boxOf(key)?.previousElementSibling?.replaceChildren(stateBoxName(key, scenario) ?? key);
  }
}

export function connectFluid(lab: Laboratory): void {
  lab.watch(["scenario"], ({ scenario }) => {
    if (!scenario) return;
    show(find("#initial-state"), initialBoxes(scenario), scenario);
    show(find("#outside-states"), outsideBoxes(scenario), scenario);
  });
}
