/** Which of a problem's fields is on show. */

import type { Description, Panels } from "../solver/protocol.ts";
import type { View } from "./view.ts";

/** The place of the field on show, which the brush paints and the boxes edit. The main one has place 0. */
export function shownPlace(scenario: Description | undefined, { field }: View): number {
  return Math.max(0, scenario?.fields.findIndex(({ name }) => name === field) ?? 0);
}

/** What stands before a field's own keys, such as `initial`. */
export function prefixOf({ fields }: Description, place: number): string {
  return place ? `fields.${fields[place]?.name}.` : "";
}

/** The key of one of a field's own boxes, for the field on show. A system's fields share their sides and their limiter. */
export function ownKey(scenario: Description, view: View, key: string): string {
  const isShared = scenario.is_system && /^(limiter|boundary\[)/.test(key);
  return prefixOf(scenario, isShared ? 0 : shownPlace(scenario, view)) + key;
}

/** The place of the field that the picture draws. The derived fields come after the problem's own. */
export function drawnPlace(scenario: Description, view: View): number {
  const derived = scenario.derived.indexOf(view.field);
  return derived < 0 ? shownPlace(scenario, view) : scenario.fields.length + derived;
}

/** A gas on a line is drawn as its density, velocity and pressure, and water as its surface and velocity. */
export function panelsOf(scenario: Description, view: View): Panels | undefined {
  const { model, domain, variables, derived } = scenario;
  if (!variables.length || domain.length > 1 || view.mode !== "explore" || drawnPlace(scenario, view))
    return undefined;
  const placeOf = (name: string) => derived.indexOf(name) + 1;
  return model === "gas"
    ? { places: ["rho", "vx", "p"].map(placeOf), bed: undefined }
    : { places: ["surface", "vx"].map(placeOf), bed: placeOf("bed") };
}
