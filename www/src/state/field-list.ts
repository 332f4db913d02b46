/** Adding, renaming and removing fields. */

import { boxOf } from "../content/boxes.ts";
import { asProblem, type Description } from "../solver/protocol.ts";
import { type Draft, isNameBox, nameBoxOf } from "./draft.ts";
import type { Editor } from "./editor.ts";
import { prefixOf, shownPlace } from "./fields.ts";
import { isSameName } from "./names.ts";
import type { State } from "./state.ts";
import type { View } from "./view.ts";

/** Names to try for a new field. Formulas or sliders may have taken some. */
const FRESH_NAMES = ["c", "b", "w", "q", "p", ...Array.from({ length: 20 }, (_, n) => `c${n + 2}`)];

/** The keys whose formulas may use a field. */
const USERS = ["source", "boundary_flux", "flux", "definitions", "integrals"];

type Keys = Record<string, unknown>;
type Field = Description["fields"][number];

/** The refusal to remove a field or a slider, given the reader's refusal of the scenario without it. */
export function stillUsed(name: string, thrown: unknown, scenario: Description): unknown {
  const { kind, key = "" } = asProblem(thrown);
  const user = boxOf(key, scenario)?.name;
  if (kind === "crash" || !user) return thrown;
  return { kind: "input", message: `${name} is still used by “${user}”. Take it out of there first.` };
}

/** Adds a field that starts at zero, under the first name that is free, and shows it. */
export async function addField(editor: Editor, view: View): Promise<void> {
  const { fields, parameters, texts } = editor.scenario;
  const taken = [...fields, ...parameters]
    .map(({ name }) => name)
    .concat(texts.definitions?.match(/^\S+/gm) ?? []);
  const name = FRESH_NAMES.find((fresh) => !taken.some((one) => one.toLowerCase() === fresh)) ?? "";
  await editor.change([[`fields.${name}.initial`, "0"]], { ...view, field: name, range: "" });
}

export async function removeField(editor: Editor, view: View): Promise<void> {
  const place = shownPlace(editor.scenario, view);
  if (!place) return;
  const key = prefixOf(editor.scenario, place).slice(0, -1);
  await editor.change([[key, ""]], { ...view, field: "", range: "" }, key).catch((thrown) => {
    throw stillUsed("This field", thrown, editor.scenario);
  });
  // The fields after it have moved up.
  editor.forget(isNameBox);
}

export async function renameField(editor: Editor, { view, draft }: State, name: string): Promise<void> {
  const { fields, json } = editor.scenario;
  const place = shownPlace(editor.scenario, view);
  const old = fields[place] as Field;
  if (fields.some((field) => field !== old && isCalled(field, name)))
    throw { kind: "input", message: `There is already a field called ${name}.` };
  if (name === old.name) return editor.forget((box) => box === nameBoxOf(place));
  const file = new TextEncoder().encode(renamedJson(json, old, place, name));
  await editor.reword(file, { ...view, field: place ? name : "" }, renamedDraft(draft, old, place, name));
}

const isCalled = (field: Field, name: string) =>
  isSameName(name, field.name) || isSameName(name, field.symbol);

function renamedFormula(formula: string, old: Field, name: string): string {
  // A number is matched whole, so that the `e` of `1e3` is not taken for a name.
  return formula.replace(/[\d.]+(?:e[-+]?\d+)?|[\p{L}_][\p{L}\d_]*/giu, (token) => {
    const [, stem = token, derivative = ""] = token.match(/^(.*)(_[xy])$/) ?? [];
    return isCalled(old, token) ? name : isCalled(old, stem) ? name + derivative : token;
  });
}

function renamedDraft(draft: Draft, old: Field, place: number, name: string): Draft {
  const prefix = `fields.${old.name}.`;
  const renamed = [...draft].map(([box, entry]) => {
    const key = box.startsWith(prefix) ? `fields.${name}.${box.slice(prefix.length)}` : box;
    const isUser = USERS.includes(box.replace(/^fields\.[^.]*\./, "").split(/[.[]/)[0] ?? "");
    return [
      key,
      { ...entry, text: entry.text && isUser ? renamedFormula(entry.text, old, name) : entry.text },
    ] as const;
  });
  return new Map(renamed.filter(([box]) => box !== nameBoxOf(place)));
}

function renamedJson(json: string, old: Field, place: number, name: string): string {
  const mapped = (keys: object, change: (key: string, value: unknown) => [string, unknown]) =>
    Object.fromEntries(Object.entries(keys).map(([key, value]) => change(key, value)));
  const rewritten = (value: unknown): unknown => {
    if (typeof value === "string") return renamedFormula(value, old, name);
    if (Array.isArray(value)) return value.map(rewritten);
    return value instanceof Object ? mapped(value, (key, entry) => [key, rewritten(entry)]) : value;
  };
  const inFormulas = (keys: Keys) =>
    mapped(keys, (key, value) => [key, USERS.includes(key) ? rewritten(value) : value]);
  const { fields: further = {}, version, ...main } = JSON.parse(json);
  return JSON.stringify({
    ...inFormulas(main),
    ...(place === 0 && { name }),
    fields: mapped(further, (key, keys) => [key === old.name ? name : key, inFormulas(keys as Keys)]),
  });
}
