/**
 * Writes the address. Browsers drop or refuse changes that come too fast, so after a burst they are spaced out,
 * and the last one is always made. Safari is the strictest, at 100 in 30 seconds.
 */

import { opensProblem, type Queued } from "./actions.ts";
import type { State } from "./state.ts";
import type { Store } from "./store.ts";
import { showsOtherResult, writeAddress } from "./view.ts";

const BURST = 20;
const SPACING_MS = 400;

export class AddressBar {
  /** When the changes made so far will have been paid for. */
  private debtEnds = 0;
  private waiting: { address: string; isNew: boolean } | undefined;
  private timer: number | undefined;

  constructor(private readonly store: Store) {}

  /** Writes what an action has changed. */
  follow(action: Queued, before: State): void {
    const link = this.store.state.scenario?.link;
    if (!link || !before.scenario || action.type === "visit") return;
    const isOther = link !== before.scenario.link;
    // A lesson's experiment is no longer itself once anything that bears on its result has been changed.
    if (this.store.state.view.experiment && (isOther || showsOtherResult(before.view, this.store.state.view)))
      this.store.update({ view: { ...this.store.state.view, experiment: "" } });
    const { view } = this.store.state;
    if (isOther || view !== before.view) this.write(writeAddress(link, view), opensProblem(action));
  }

  /** With `isNew`, the Back button returns to the address before it. */
  private write(address: string, isNew: boolean): void {
    this.waiting = { address, isNew: isNew || Boolean(this.waiting?.isNew) };
    if (this.timer === undefined) this.flush();
  }

  /** The user has gone to another address, which a late change must not overwrite. */
  cancel(): void {
    this.waiting = undefined;
  }

  private flush(): void {
    this.timer = undefined;
    if (location.hash === this.waiting?.address) this.cancel();
    if (!this.waiting) return;
    const now = performance.now();
    const wait = this.debtEnds - now - BURST * SPACING_MS;
    if (wait <= 0) {
      this.debtEnds = Math.max(this.debtEnds, now) + SPACING_MS;
      try {
        history[this.waiting.isNew ? "pushState" : "replaceState"](null, "", this.waiting.address);
      } catch {
        // A sandboxed frame has no address of its own to keep.
      }
      this.cancel();
    } else {
      this.timer = window.setTimeout(() => this.flush(), wait);
    }
  }
}
