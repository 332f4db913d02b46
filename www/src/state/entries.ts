/** From what is entered in the boxes and lists to the edits that the reader takes. */

import { type Description, type Edit, hasInflow } from "../solver/protocol.ts";
import { prefixOf } from "./fields.ts";

/** The boxes that hold no key of the scenario or of the view. */
export const NEW_SLIDER_BOX = "new-parameter";
export const FIELD_NAME_BOX = "field-name";
export const TEXT_BOX = "scenario-text";

/** Lines of `name = formula`, as the JSON object that the reader takes. */
function definitionsJson(text: string): string {
  const entries = new Map<string, string>();
  for (const line of text.split(/[\n;]/).filter((part) => part.trim())) {
    const [, name, formula] = line.match(/^\s*([^=<>!\s]+)\s*=(?!=)\s*(.*\S)\s*$/) ?? [];
    const refuse = (cause: string) => ({
      kind: "input",
      key: "definitions",
      message: `definitions: ${cause}`,
    });
    if (!name || !formula) throw refuse(`"${line.trim()}" is not a name, then =, then a formula`);
    if (entries.has(name)) throw refuse(`${name} is defined twice`);
    entries.set(name, formula);
  }
  return entries.size ? JSON.stringify(Object.fromEntries(entries)) : "";
}

/** The kinds of all sides, after one is changed. Periodic sides come in twos. */
function withSide(kinds: string[], side: number, kind: string): string[] {
  const changesBoth = kind === "periodic" || kinds[side] === "periodic";
  return kinds.map((old, at) => (at === side || (changesBoth && at === (side ^ 1)) ? kind : old));
}

/** A further field's velocity after one part is changed. A part that is left empty is the main field's. */
function ownVelocity({ texts, domain }: Description, key: string, changed: number, text: string): string {
  const parts = domain.map((_, axis) => (axis === changed ? text.trim() : texts[`${key}[${axis}]`]));
  const isOwn = (part: string | undefined, axis: number) => part && part !== texts[`velocity[${axis}]`];
  return parts.some(isOwn)
    ? JSON.stringify(parts.map((part, axis) => part || texts[`velocity[${axis}]`]))
    : "";
}

/** The keys that are given by side, and the kinds of side that take each. */
const TAKERS = { boundary_value: hasInflow, boundary_flux: (kind: string) => kind === "wall" };

/** An entry that hides another box also removes that box's key, which could no longer be mended. */
export function editsFor(entries: Edit[], scenario: Description): Edit[] {
  const { texts, fields } = scenario;
  const edits = new Map<string, string>();
  const present = (key: string) => edits.get(key) ?? texts[key] ?? "";
  const sides = new Map<string, string[]>(fields.map((field, at) => [prefixOf(scenario, at), field.sides]));
  const changed = new Set<string>();
  for (const [key, text] of entries) {
    const [, prefix = "", axis, end] = key.match(/^(.*)boundary\[(\d+)\]\.(low|high)$/) ?? [];
    const [, velocity, component] = key.match(/^(fields\..*\.velocity)\[(\d)\]$/) ?? [];
    // These boxes may show what was never given for them, such as the formula that all sides share.
    if (/boundary[_[]|^fields\..*\.limiter$/.test(key) && text === (texts[key] ?? "")) continue;
    if (velocity) edits.set(velocity, ownVelocity(scenario, velocity, Number(component), text));
    else if (key === "definitions") edits.set(key, definitionsJson(text));
    else if (!axis) edits.set(key, key === "cfl" ? text.trim() || "auto" : text);
    else {
      const side = 2 * Number(axis) + Number(end === "high");
      // All fields are periodic together, and one that has no sides of its own has the main field's.
      const isShared = text === "periodic" || sides.get(prefix)?.[side] === "periodic";
      for (const [other, kinds] of sides) {
        const follows = !prefix && !texts[`${other}boundary`];
        if (other === prefix || isShared || follows) sides.set(other, withSide(kinds, side, text));
        if (other === prefix || (isShared && texts[`${other}boundary`])) changed.add(other);
      }
    }
  }
  for (const [prefix, kinds] of sides) {
    const named = kinds.map((kind, side) => [scenario.sides[side], kind]);
    if (changed.has(prefix)) edits.set(`${prefix}boundary`, JSON.stringify(Object.fromEntries(named)));
    for (const [name, takes] of Object.entries(TAKERS)) {
      const key = prefix + name;
      if (texts[key] && !kinds.some(takes)) edits.set(key, "");
      for (const [side, kind = ""] of texts[key] ? [] : named)
        if (texts[`${key}.${side}`] && !takes(kind)) edits.set(`${key}.${side}`, "");
    }
  }
  // An empty box of cells only shows that a size takes their place.
  if (!edits.get("cells")?.trim() && !texts.cells) edits.delete("cells");
  if (present("tolerance") && !/auto/i.test(present("cfl"))) edits.set("tolerance", "");
  return [...edits];
}
