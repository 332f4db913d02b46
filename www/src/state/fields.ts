/** Which of a problem's fields is on show, and the changes to the list of them. */

import type { Description } from "../solver/protocol.ts";
import type { View } from "./view.ts";

/** The place of the field that the picture shows, the brush paints and the boxes edit. The main one has place 0. */
export function shownPlace(scenario: Description | undefined, { field }: View): number {
  return Math.max(0, scenario?.fields.findIndex(({ name }) => name === field) ?? 0);
}

/** What stands before a field's own keys, such as `initial`. */
export function prefixOf({ fields }: Description, place: number): string {
  return place ? `fields.${fields[place]?.name}.` : "";
}

/** Names to try for a new field. Formulas or sliders may have taken some. */
export const FRESH_NAMES = ["c", "b", "w", "q", "p", ...Array.from({ length: 20 }, (_, n) => `c${n + 2}`)];

/** The keys whose formulas may use a field. */
const USERS = ["source", "boundary_flux", "flux", "definitions"];

type Keys = Record<string, unknown>;

/** The scenario's JSON with a field renamed, in the formulas too. */
export function withRenamed({ json, fields }: Description, place: number, name: string): string {
  const old = fields[place]?.name ?? "";
  // A number is matched whole, so that the `e` of `1e3` is not taken for a name.
  const word = /[\d.]+(?:e[-+]?\d+)?|[\p{L}_][\p{L}\d_]*/giu;
  const renamed = (token: string) =>
    [old, `${old}_x`, `${old}_y`].includes(token) ? name + token.slice(old.length) : token;
  const mapped = (keys: object, change: (key: string, value: unknown) => [string, unknown]) =>
    Object.fromEntries(Object.entries(keys).map(([key, value]) => change(key, value)));
  const rewritten = (value: unknown): unknown => {
    if (typeof value === "string") return value.replace(word, renamed);
    if (Array.isArray(value)) return value.map(rewritten);
    return value instanceof Object ? mapped(value, (key, entry) => [key, rewritten(entry)]) : value;
  };
  const inFormulas = (keys: Keys) =>
    mapped(keys, (key, value) => [key, USERS.includes(key) ? rewritten(value) : value]);
  const { fields: further = {}, version, ...main } = JSON.parse(json);
  return JSON.stringify({
    ...inFormulas(main),
    ...(place === 0 && { name }),
    fields: mapped(further, (key, keys) => [key === old ? name : key, inFormulas(keys as Keys)]),
  });
}
