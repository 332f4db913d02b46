/** The entries that stand refused. Each stays, with its reason, until it is mended or taken back. */

import type { Refusal } from "./state.ts";
import type { Store } from "./store.ts";

export function refuse(store: Store, entry: string, refusal: Refusal): void {
  store.update({ refused: new Map(store.state.refused).set(entry, refusal) });
}

export function withdraw(store: Store, ...entries: string[]): void {
  const refused = new Map([...store.state.refused].filter(([entry]) => !entries.includes(entry)));
  if (refused.size < store.state.refused.size) store.update({ refused });
}
