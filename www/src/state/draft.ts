/**
 * All that the user has typed since the problem was opened, by the name of its box. A box shows its entry here, and
 * otherwise what the scenario or the view holds. An entry that the solver does not take stays, with the reason.
 */

import type { Description, Edit, Problem } from "../solver/protocol.ts";

export interface Entry {
  /** A button that was refused has none. */
  text: string | undefined;
  problem?: Problem;
}

export type Draft = ReadonlyMap<string, Entry>;

/** The boxes that hold no key of the scenario. A setting of the view has its key after `view.`. */
export const NEW_SLIDER_BOX = "new-parameter";
export const FIELD_NAME_BOX = "field-name";
export const TEXT_BOX = "scenario-text";

/** Each field has a name of its own to type, in the one box. */
export const nameBoxOf = (place: number) => `${FIELD_NAME_BOX}.${place}`;
export const isNameBox = (box: string) => box.startsWith(FIELD_NAME_BOX);

export const viewKeyOf = (box: string) => box.match(/^view\.(.*)/)?.[1];

export const isScenarioKey = (box: string) =>
  !viewKeyOf(box) && !isNameBox(box) && ![NEW_SLIDER_BOX, TEXT_BOX].includes(box);

export const withEntry = (draft: Draft, box: string, entry: Entry): Draft => new Map(draft).set(box, entry);

export function without(draft: Draft, isGone: (box: string, entry: Entry) => boolean): Draft {
  const kept = [...draft].filter(([box, entry]) => !isGone(box, entry));
  return kept.length < draft.size ? new Map(kept) : draft;
}

/** The texts that stand refused. */
export function waitingIn(draft: Draft): Edit[] {
  return [...draft].flatMap(([box, { text, problem }]): Edit[] =>
    problem && text !== undefined ? [[box, text]] : [],
  );
}

/** A text that a change to another box has removed or replaced. */
export interface Displaced {
  key: string;
  was: string;
  now: string;
}

/** What a change did to the boxes that it was not made in. */
export function displacedBy(entries: Edit[], before: Description, after: Description): Displaced[] {
  return Object.keys({ ...before.texts, ...after.texts })
    .map((key) => ({ key, was: before.texts[key] ?? "", now: after.texts[key] ?? "" }))
    .filter(({ key, was, now }) => was !== now && !entries.some(([entered]) => entered === key));
}
