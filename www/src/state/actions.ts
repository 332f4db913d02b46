/** All the ways in which the state can be changed. */

import type { Dab, Edit, Pair, Problem } from "../solver/protocol.ts";
import { NEW_SLIDER_BOX, nameBoxOf, TEXT_BOX } from "./draft.ts";
import { shownPlace } from "./fields.ts";
import type { GivenFile } from "./files.ts";
import type { Screen, State } from "./state.ts";
import type { View } from "./view.ts";

/** Actions that share one are undone together: the dabs of a stroke, the notches of a slider's drag. */
export type Gesture = object;

export type Action =
  /** Opens a fragment of the address. If it is refused, what was on screen stays. */
  | { type: "visit"; fragment: string }
  | { type: "open-preset"; name: string }
  /** Opens a scenario that the page has written, such as a blank problem. */
  | { type: "load"; source: string; view: Partial<View> }
  /** Opens a scenario file or a saved state, and takes any meshes, tables and images. */
  | { type: "open-files"; files: GivenFile[] }
  /** Replaces the scenario with the JSON in its box. */
  | { type: "apply-text"; text: string }
  /** Sets a scenario key, or with `isOwn` one of the field on show. In a gesture the run carries on, if it can. */
  | { type: "edit"; key: string; text: string; isOwn?: boolean; gesture?: Gesture }
  /** `entry` is the box that the name was typed in, alone or in a formula. */
  | { type: "add-slider"; name: string; entry: string }
  | { type: "remove-slider"; name: string }
  | { type: "pin-probe"; point: Pair }
  /** By its place, because a new name may be waiting its turn. */
  | { type: "show-field"; place: number }
  | { type: "add-field" }
  /** These two act on the field on show. */
  | { type: "rename-field"; name: string }
  | { type: "remove-field" }
  /** Takes back a refused entry. */
  | { type: "withdraw"; entry: string }
  /** Sets the keys that the error estimate advises. */
  | { type: "refine"; edits: Edit[] }
  | { type: "race-rkdg" }
  | { type: "add-rival"; scheme: string }
  /** `place` counts the rivals, from 0. */
  | { type: "remove-rival"; place: number }
  | { type: "view"; changes: Partial<View>; gesture?: Gesture }
  | { type: "resize"; screen: Screen }
  | { type: "play"; playing: boolean }
  | { type: "restart"; playing: boolean }
  | { type: "step"; by: 1 | -1 }
  | { type: "seek"; time: number; isExact?: boolean }
  | { type: "paint"; dabs: Dab[]; gesture: Gesture }
  | { type: "reverse" }
  | { type: "run-on" }
  | { type: "undo" }
  | { type: "redo" }
  | { type: "job"; name: "estimate" | "study" | "trace"; wanted: boolean }
  | { type: "notify"; problem: Problem };

/** The session's own: `resume` moves the run into new workers, and `extend` keeps it running past its end. */
export type Upkeep = "resume" | "extend";

/** The actions that need the solver. */
export type Queued = Exclude<Action, { type: "resize" | "job" | "notify" }> | { type: Upkeep };

export const opensProblem = ({ type }: Queued) =>
  ["visit", "open-preset", "load", "open-files", "apply-text"].includes(type);

/** It moves along the run, and changes nothing that could be undone. */
export const movesOnly = ({ type }: Queued) => ["play", "step", "seek", "resume", "extend"].includes(type);

/** The box that a refusal of this action is shown at, and the text that stays in it. */
export function entryOf(action: Queued, state?: State): [entry?: string, text?: string | undefined] {
  const nameBox = nameBoxOf(state ? shownPlace(state.scenario, state.view) : 0);
  switch (action.type) {
    case "edit":
      return [action.key, action.text];
    case "apply-text":
      return [TEXT_BOX, action.text];
    case "view": {
      const [key, text] = Object.entries(action.changes)[0] ?? [];
      return key === "mode" ? [] : [`view.${key}`, text];
    }
    case "add-slider":
      return [
        action.entry,
        action.entry === NEW_SLIDER_BOX ? action.name : state?.draft.get(action.entry)?.text,
      ];
    case "remove-slider":
      return [`parameters.${action.name}`];
    case "rename-field":
      return [nameBox, action.name];
    case "remove-field":
      return [nameBox];
    default:
      return [];
  }
}

/** Joins an action to the one that waits before it, so that a drag builds no backlog. */
export function merged(earlier: Queued, later: Queued): Queued | undefined {
  if (earlier.type === "paint" && later.type === "paint" && earlier.gesture === later.gesture) {
    return { ...later, dabs: [...earlier.dabs, ...later.dabs] };
  }
  const replaces =
    ["edit", "view", "seek", "extend"].includes(later.type) && entryOf(earlier)[0] === entryOf(later)[0];
  return earlier.type === later.type && replaces ? later : undefined;
}
