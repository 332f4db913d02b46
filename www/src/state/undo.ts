/** What can be undone and redone: the draft and the run, each as it was before a change. */

import { bytesOf, TIMELINE_BYTES } from "../run/timeline.ts";
import { type Gesture, movesOnly, opensProblem, type Queued } from "./actions.ts";
import type { Draft } from "./draft.ts";
import { isRivalKey } from "./racers.ts";
import type { Session, Snapshot } from "./session.ts";
import type { Store } from "./store.ts";

const MAX_CHANGES = 30;

interface Change {
  draft: Draft;
  /** None for a change that left the run alone, as a refused entry does. */
  run: Snapshot | undefined;
  /** The change brought a view of its own, as opening a preset does. */
  changedView: boolean;
}

/** Starting again or choosing another view loses nothing, unless the run was changed on the way. */
function onlyReopens(action: Queued): boolean {
  const isOfRace = (key: string) => isRivalKey(key) || key === "equal_unknowns";
  return action.type === "restart" || (action.type === "view" && !Object.keys(action.changes).some(isOfRace));
}

export class Undo {
  private readonly past: Change[] = [];
  private readonly future: Change[] = [];
  /** The gesture that the last change was a part of. */
  private gesture: Gesture | undefined;

  constructor(
    private readonly store: Store,
    private readonly session: Session,
  ) {}

  /** Does an action, and notes what it changed. */
  async around(action: Queued, perform: () => Promise<void>): Promise<void> {
    const { store, session } = this;
    const gesture = "gesture" in action ? action.gesture : undefined;
    if (movesOnly(action) || (gesture && gesture === this.gesture)) return perform();
    store.update({ remark: undefined });
    if (action.type === "undo" || action.type === "redo") return perform();

    const [{ draft, scenario }, live, run] = [store.state, session.live, session.snapshot()];
    const lastChange = live?.lastChange;
    await perform();
    const isOther =
      session.live !== live || live?.lastChange !== lastChange || store.state.scenario !== scenario;
    const isLost = isOther && (lastChange !== undefined || !onlyReopens(action));
    if (!run || !(isLost || store.state.draft !== draft)) return;
    const changedView = opensProblem(action) || /^(add|rename|remove)-field/.test(action.type);
    // The rest of a drag may change the run, though its first notch was refused.
    this.note({ draft, run: isOther || gesture ? run : undefined, changedView });
    this.gesture = gesture;
  }

  /** Trades the present for the nearest change in one direction. */
  async travel(direction: "undo" | "redo"): Promise<void> {
    const { store, session } = this;
    const [from, to] = direction === "undo" ? [this.past, this.future] : [this.future, this.past];
    const found = from.pop();
    if (!found) return;
    to.push({ ...found, draft: store.state.draft, run: found.run && session.snapshot() });
    this.gesture = undefined;
    if (found.run) await session.goBackTo(found.run, found.changedView);
    store.update({ draft: found.draft });
    this.count();
  }

  private note(change: Change): void {
    const { past } = this;
    this.future.length = 0;
    past.push(change);
    const bytes = () => bytesOf([...new Set(past.flatMap(({ run }) => run?.timeline.kept ?? []))]);
    while (past.length > MAX_CHANGES || (past.length > 1 && bytes() > TIMELINE_BYTES)) past.shift();
    this.count();
  }

  private count(): void {
    this.store.update({ undoable: this.past.length, redoable: this.future.length });
  }
}
