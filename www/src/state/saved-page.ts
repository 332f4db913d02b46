/** What the page adds to a saved state, in the form of an address: `preset=swirl&changed&view.plots=true`. */

import type { Description, Moment } from "../solver/protocol.ts";
import { DEFAULT_VIEW, readAddress, type View, writeAddress } from "./view.ts";

/** The settings that say what the picture shows, as against how it is played, painted on or embedded. */
const PICTURE = [
  ...["show", "colours", "log", "contours", "ripple", "marks"],
  ...["streamlines", "arrows", "mesh", "plots", "fit", "point", "field", "range", "tracers"],
  ...["measure", "diagram"],
] as (keyof View)[];

/** A state holds one run, so it is never shown as a race or a study. */
export function pictureOf(view: View): Partial<View> {
  const mode = view.mode === "inside" ? "inside" : "explore";
  return { ...Object.fromEntries(PICTURE.map((key) => [key, view[key]])), mode };
}

export function writeSavedPage({ preset }: Description, { branch }: Moment, view: View): string {
  const keys = [`preset=${preset?.name ?? ""}`, ...(branch ? ["changed"] : [])];
  return writeAddress(keys.join("&"), { ...DEFAULT_VIEW, ...pictureOf(view) });
}

/** A state from the command line, or from an earlier release, has no such text. */
export function readSavedPage(text: string | undefined) {
  const { link, view } = readAddress(text ?? "");
  const keys = new URLSearchParams(link);
  return {
    preset: keys.get("preset") ?? undefined,
    /** The run was changed other than by its steps. */
    wasChanged: keys.has("changed"),
    view: text === undefined ? undefined : view,
  };
}
