/** From what is entered in the boxes and lists to the edits that the reader takes. */

import { type Description, type Edit, hasInflow, LISTS } from "../solver/protocol.ts";
import type { Draft } from "./draft.ts";
import { prefixOf } from "./fields.ts";

/** What stands after the = in each list. */
const LISTED: Record<string, string> = { data: "a file's name", probes: "a point" };

/** Lines of `name = value`, as the JSON object that the reader takes. A table's line may name a part, as `U.range`. */
function listJson(key: string, text: string): string {
  const refuse = (cause: string) => ({ kind: "input", key, message: `${key}: ${cause}` });
  const lines = new Map<string, string>();
  for (const line of text.split(key === "definitions" ? /[\n;]/ : "\n").filter((part) => part.trim())) {
    const [, name, value] = line.match(/^\s*([^=<>!]*[^=<>!\s])\s*=(?!=)\s*(.*\S)\s*$/) ?? [];
    if (!name || !value)
      throw refuse(`"${line.trim()}" is not a name, then =, then ${LISTED[key] ?? "a formula"}`);
    if (lines.has(name)) throw refuse(`${name} is defined twice`);
    lines.set(name, value);
  }
  const tables = new Map<string, object>();
  for (const [dotted, value] of key === "data" ? lines : []) {
    const [, name = dotted, part = "file"] = dotted.match(/^([^.]*)\.(.*)$/) ?? [];
    tables.set(name, { ...tables.get(name), [part]: value });
  }
  return lines.size ? JSON.stringify(Object.fromEntries<unknown>(key === "data" ? tables : lines)) : "";
}

/** The kinds of all sides, after one is changed. Periodic sides come in twos. */
function withSide(kinds: string[], side: number, kind: string): string[] {
  const changesBoth = kind === "periodic" || kinds[side] === "periodic";
  return kinds.map((old, at) => (at === side || (changesBoth && at === (side ^ 1)) ? kind : old));
}

const VELOCITY_PART = /^(fields\..*\.velocity)\[\d\]$/;

/** Whether this is a part of a further field's velocity that was left empty, and so is the main field's. */
export function isInherited(key: string, draft: Draft): boolean {
  const entry = draft.get(key);
  return VELOCITY_PART.test(key) && entry?.text?.trim() === "" && !entry.problem;
}

/** When one part of a further field's velocity is first typed, the other stays the main field's. */
export function inheritedParts(entries: Edit[], { texts, domain }: Description): Edit[] {
  return entries
    .flatMap(([key]) => key.match(VELOCITY_PART)?.[1] ?? [])
    .flatMap((whole) => (texts[whole] ? [] : domain.map((_, axis): Edit => [`${whole}[${axis}]`, ""])))
    .filter(([key]) => !entries.some(([entered]) => entered === key));
}

/** The exact solutions that are not a preset's. The reader drops them when the problem changes, unless given again. */
export function ownExactSolutions({ texts, link }: Description, draft: Draft): Edit[] {
  const isOwn = (key: string) =>
    (draft.has(key) && !draft.get(key)?.problem) || link.includes(`&${encodeURIComponent(key)}=`);
  return Object.entries(texts).filter(
    ([key, text]) => /^(fields\..*\.)?exact$/.test(key) && text && isOwn(key),
  );
}

/** The keys that are given by side, and the kinds of side that take each. */
const TAKERS = { boundary_value: hasInflow, boundary_flux: (kind: string) => kind === "wall" };

/** An entry that hides another box also removes that box's key, which could no longer be mended. */
export function editsFor(entries: Edit[], scenario: Description, draft: Draft): Edit[] {
  const { texts, fields } = scenario;
  const edits = new Map<string, string>();
  const present = (key: string) => edits.get(key) ?? texts[key] ?? "";
  const sides = new Map<string, string[]>(fields.map((field, at) => [prefixOf(scenario, at), field.sides]));
  const changed = new Set<string>();
  for (const [key, text] of entries) {
    const [, prefix = "", axis, end] = key.match(/^(.*)boundary\[(\d+)\]\.(low|high)$/) ?? [];
    // These boxes may show what was never given for them, such as the formula that all sides share.
    if (/boundary[_[]|^fields\..*\.limiter$/.test(key) && text === (texts[key] ?? "")) continue;
    if (VELOCITY_PART.test(key)) continue;
    if (LISTS.includes(key)) edits.set(key, listJson(key, text));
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
  for (const key of Object.keys(texts)) {
    const [, state = "", side = "", name = ""] = key.match(/^(initial|boundary_value\.(\w+))\.(\w+)$/) ?? [];
    // Of a depth and a surface, or of a velocity and a momentum, the one that was just typed replaces the other.
    const others = scenario.variables.find((group) => group.includes(name))?.filter((one) => one !== name);
    const isReplaced = others?.some((other) => edits.get(`${state}.${other}`)?.trim());
    if (isReplaced) edits.set(key, "");
    if (side && sides.get("")?.[scenario.sides.indexOf(side)] !== "open") edits.set(state, "");
  }

  // A scenario holds a further field's velocity whole, so a part that was left empty must follow the main field's.
  const partOf = (key: string) =>
    (new Map(entries).get(key) ?? (isInherited(key, draft) ? "" : (texts[key] ?? ""))).trim();
  for (const prefix of [...sides.keys()].slice(1)) {
    const parts = scenario.domain.map((_, axis) => partOf(`${prefix}velocity[${axis}]`));
    const whole = JSON.stringify(parts.map((part, axis) => part || present(`velocity[${axis}]`)));
    const isTyped = entries.some(([key]) => key.startsWith(`${prefix}velocity[`));
    if (isTyped || (parts.some(Boolean) && parts.includes("")))
      edits.set(`${prefix}velocity`, parts.some(Boolean) ? whole : "");
  }
  // A value past an end of its slider has widened the range, which must not shrink again under the next drag.
  for (const { name, range } of scenario.parameters) {
    const [value, ...ends] = ["", ".min", ".max"].map((part) => `parameters.${name}${part}`);
    const isSet = edits.get(value ?? "")?.trim() || ends.some((end) => edits.get(end)?.trim());
    for (const end of range && isSet ? ends : []) edits.set(end, present(end));
  }
  // An empty box of cells only shows that a size takes their place.
  if (!edits.get("cells")?.trim() && !texts.cells) edits.delete("cells");
  if (present("tolerance") && !/auto/i.test(present("cfl"))) edits.set("tolerance", "");
  return [...edits];
}
