/** Which of a problem's fields is on show. */

import type { Description } from "../solver/protocol.ts";
import type { View } from "./view.ts";

/** The place of the field that the picture shows, the brush paints and the boxes edit. The main one has place 0. */
export function shownPlace(scenario: Description | undefined, { field }: View): number {
  return Math.max(0, scenario?.fields.findIndex(({ name }) => name === field) ?? 0);
}

/** What stands before a field's own keys, such as `initial`. */
export function prefixOf({ fields }: Description, place: number): string {
  return place ? `fields.${fields[place]?.name}.` : "";
}
