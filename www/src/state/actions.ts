/** All the ways in which the state can be changed. */

import type { Dab, Edit, Problem } from "../solver/protocol.ts";
import type { Screen } from "./state.ts";
import type { View } from "./view.ts";

/** Actions that share one are undone together: the dabs of a stroke, the notches of a slider's drag. */
export type Gesture = object;

export type Action =
  /** Opens a fragment of the address. If it is refused, what was on screen stays. */
  | { type: "visit"; fragment: string }
  /** Opens a preset or a blank problem. */
  | { type: "load"; source: string; view: Partial<View> }
  /** Opens a scenario file, a saved state or a mesh. */
  | { type: "open-file"; name: string; file: Uint8Array }
  /** Replaces the scenario with the JSON in the box `entry`. */
  | { type: "apply-text"; text: string; entry: string }
  /** Sets a scenario key. In a gesture the run carries on in flight, if the solver can. */
  | { type: "edit"; key: string; text: string; gesture?: Gesture }
  /** `entry` is the box that the name was typed in, alone or in a formula. */
  | { type: "add-slider"; name: string; entry: string }
  | { type: "remove-slider"; name: string }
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
  | { type: "view"; changes: Partial<View> }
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
  | { type: "trace"; wanted: boolean }
  | { type: "estimate"; wanted: boolean }
  | { type: "study"; wanted: boolean }
  | { type: "notify"; problem: Problem };
