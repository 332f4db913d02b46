/** Tells the user what a change did besides what was asked. */

import { boxOf, withBoxNames } from "../content/boxes.ts";
import type { Description } from "../solver/protocol.ts";
import type { Displaced, Draft } from "./draft.ts";

/** Names each text that was removed, and each typed one that was replaced. Empty if there is none. */
export function remarkOn(
  displaced: Displaced[],
  draft: Draft,
  before: Description,
  after: Description,
): string {
  const sentences = new Map<string, string>();
  for (const { key, was, now } of displaced) {
    const entry = draft.get(key);
    const typed = entry?.problem ? undefined : entry?.text;
    // The box of one side repeats the formula that all sides share, and a list repeats its parts.
    const isRepeated = before.texts[key.replace(/\.[^.]*$/, "")] === was && /boundary_\w+\./.test(key);
    const hasMoved = after.sides.some((side) => after.texts[`${key}.${side}`] === was);
    const hasNoBox =
      `${key}[0]` in before.texts && /(velocity|flux|domain)$/.test(key) && key !== "mesh_velocity";
    const name = boxOf(key, before)?.name;
    if (!name || !was || typed === "" || hasMoved || hasNoBox || /(^|\.)boundary(?!_)/.test(key)) continue;
    if (now && typed) sentences.set(key, `“${name}” was changed from \`${typed}\` to \`${now}\`.`);
    if (!now && (typed || !isRepeated))
      sentences.set(key, `“${name}” no longer applies, and \`${typed || was}\` was removed.`);
  }
  // These are choices from lists, such as a side's kind, which have no text to quote.
  for (const [key, reason] of after.removals) {
    const isTold = [...sentences.keys()].some((told) => `${told.replace("[", ".")}.`.startsWith(`${key}.`));
    if (!isTold)
      sentences.set(key, withBoxNames(`The setting of \`${key}\` was removed, because ${reason}.`, before));
  }
  return sentences.size ? `${[...new Set(sentences.values())].join(" ")} Undo takes this back.` : "";
}
