/** Which of a problem's fields is on show. */

import type { Description } from "../solver/protocol.ts";
import type { View } from "./view.ts";

/** The place of the field on show, which the brush paints and the boxes edit. The main one has place 0. */
export function shownPlace(scenario: Description | undefined, { field }: View): number {
  return Math.max(0, scenario?.fields.findIndex(({ name }) => name === field) ?? 0);
}

/** What stands before a field's own keys, such as `initial`. */
export function prefixOf({ fields }: Description, place: number): string {
  return place ? `fields.${fields[place]?.name}.` : "";
}

/** The place of the field that the picture draws. The derived fields come after the problem's own. */
export function drawnPlace(scenario: Description, view: View): number {
  const derived = scenario.derived.indexOf(view.field);
  return derived < 0 ? shownPlace(scenario, view) : scenario.fields.length + derived;
}
