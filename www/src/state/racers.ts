/** Who is in a race. The first racer is the scenario's own method, and the view says how each *rival* differs from it. */

import { type Edit, type Lineup, MAX_RACERS } from "../solver/protocol.ts";
import { RIVAL_KEYS, RIVAL_SETTINGS, RIVALS, type View } from "./view.ts";

/** A rival's settings, leaving out those that are as the first racer's. */
type Rival = Partial<Record<(typeof RIVAL_SETTINGS)[number], string>>;

const RKDG: Rival = { scheme: "rkdg", cfl: "auto" };

export const isRivalKey = (key = "") => /^rival\d?\./.test(key);

/** Where the view names none, the one rival is RKDG. */
export function rivalsOf(view: View): Rival[] {
  const said = RIVALS.map((rival) =>
    RIVAL_SETTINGS.flatMap((key) => (view[`${rival}.${key}`] ? [[key, view[`${rival}.${key}`]]] : [])),
  ).filter((settings) => settings.length);
  return said.length ? said.map((settings) => Object.fromEntries(settings)) : [RKDG];
}

export function withRivals(view: View, rivals: Rival[]): View {
  const settings = RIVALS.flatMap((rival, at) =>
    RIVAL_SETTINGS.map((key) => [`${rival}.${key}`, rivals[at]?.[key] ?? ""]),
  );
  return { ...view, ...Object.fromEntries(settings) };
}

/** The view with its rivals spelled out, and with no gap between them. */
export const shownView = (view: View) => withRivals(view, rivalsOf(view));

export const withoutRivals = (view: View): View => ({ ...withRivals(view, []), equal_unknowns: "false" });

/** A new rival takes the steps that suit its scheme, whatever the first racer's CFL number. */
export const withAdded = (view: View, scheme: string) =>
  withRivals(view, [...rivalsOf(view), { scheme, cfl: "auto" }].slice(0, MAX_RACERS - 1));

export const withRemoved = (view: View, place: number) =>
  withRivals(
    view,
    rivalsOf(view).filter((_, at) => at !== place),
  );

/** The view with less said of the rival that was refused for `key`. Undefined if there is nothing left to give up. */
export function withoutMisfit(view: View, key: string): View | undefined {
  const [prefix, setting] = key.split(".") as [(typeof RIVALS)[number], keyof Rival];
  const [rivals, place] = [rivalsOf(view), RIVALS.indexOf(prefix)];
  const misfit = rivals[place] ?? {};
  const replaced = (rival: Rival) => withRivals(view, rivals.with(place, rival));
  if (setting === "cells" && !misfit.cells && view.equal_unknowns === "true")
    return { ...view, equal_unknowns: "false" };
  if (!RIVAL_KEYS.some((one) => view[one])) return undefined;
  if (setting !== "scheme" && misfit[setting]) return replaced({ ...misfit, [setting]: "" });
  // A lone rival with no scheme of its own would race the first against itself.
  const mayBeRkdg = setting === "scheme" && rivals.length === 1 && misfit.scheme && misfit.scheme !== "rkdg";
  return mayBeRkdg ? replaced({ ...misfit, ...RKDG }) : withRemoved(view, place);
}

export function lineupOf(view: View): Lineup {
  const isRace = view.mode === "race";
  return {
    rivals: isRace ? rivalsOf(view).map((rival) => Object.entries(rival) as Edit[]) : [],
    equalUnknowns: isRace && view.equal_unknowns === "true",
  };
}

export const haveSameLineup = (one: View, other: View) =>
  JSON.stringify(lineupOf(one)) === JSON.stringify(lineupOf(other));
