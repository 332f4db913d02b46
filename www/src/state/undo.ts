/** What can be undone and redone: whole runs, each as it was before a change. */

import { bytesOf, TIMELINE_BYTES, type Timeline } from "../run/timeline.ts";
import type { Description, Moment } from "../solver/protocol.ts";
import type { Gesture } from "./actions.ts";
import type { View } from "./view.ts";

const MAX_CHANGES = 30;
/** Each keeps this much of its timeline. The rest is found again by stepping. */
export const SNAPSHOT_BYTES = TIMELINE_BYTES / 16;

export interface Snapshot {
  scenario: Description;
  mesh: Uint8Array | undefined;
  rivals: readonly Description[];
  view: View;
  /** The change brought a view of its own, as opening a preset does. */
  changedView: boolean;
  timeline: Timeline;
  moment: Moment;
}

export class Undo {
  readonly past: Snapshot[] = [];
  readonly future: Snapshot[] = [];
  private gesture: Gesture | undefined;

  /** Whether this action goes on with the change that was last noted. */
  continues(gesture: Gesture | undefined): boolean {
    return gesture !== undefined && gesture === this.gesture;
  }

  note(before: Snapshot, gesture: Gesture | undefined): void {
    this.gesture = gesture;
    this.future.length = 0;
    this.past.push(before);
    const bytes = () => bytesOf([...new Set(this.past.flatMap(({ timeline }) => timeline.kept))]);
    while (this.past.length > MAX_CHANGES || (this.past.length > 1 && bytes() > TIMELINE_BYTES)) {
      this.past.shift();
    }
  }

  /** Trades the present for the nearest snapshot in one direction. */
  swap(direction: "undo" | "redo", present: Snapshot): Snapshot | undefined {
    const [from, to] = direction === "undo" ? [this.past, this.future] : [this.future, this.past];
    const found = from.pop();
    if (found) to.push({ ...present, changedView: found.changedView });
    this.gesture = undefined;
    return found;
  }
}
