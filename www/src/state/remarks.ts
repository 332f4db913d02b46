/** Tells the user what a change did besides what was asked. */

import { boxOf } from "../content/boxes.ts";
import type { Description } from "../solver/protocol.ts";
import type { Displaced, Draft } from "./draft.ts";

/** Names each text that was removed, and each typed one that was replaced. Empty if there is none. */
export function remarkOn(
  displaced: Displaced[],
  draft: Draft,
  before: Description,
  after: Description,
): string {
  const sentences = displaced.flatMap(({ key, was, now }) => {
    const entry = draft.get(key);
    const typed = entry?.problem ? undefined : entry?.text;
    // The box of one side repeats the formula that all sides share, and a list repeats its parts.
    const isRepeated = before.texts[key.replace(/\.[^.]*$/, "")] === was && /boundary_\w+\./.test(key);
    const hasMoved = after.sides.some((side) => after.texts[`${key}.${side}`] === was);
    const hasNoBox =
      `${key}[0]` in before.texts && /(velocity|flux|domain)$/.test(key) && key !== "mesh_velocity";
    const name = boxOf(key, before)?.name;
    if (!name || !was || typed === "" || hasMoved || hasNoBox || /(^|\.)boundary(?!_)/.test(key)) return [];
    if (!now)
      return typed || !isRepeated
        ? [`“${name}” no longer applies, and \`${typed || was}\` was removed.`]
        : [];
    return typed ? [`“${name}” was changed from \`${typed}\` to \`${now}\`.`] : [];
  });
  return sentences.length ? `${sentences.join(" ")} Undo takes this back.` : "";
}
