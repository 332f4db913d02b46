import { type Description, LISTS, type Reading, sideKey } from "../solver/protocol.ts";

function text(value: unknown): string {
  if (Array.isArray(value)) return value.map(text).join(", ");
  return String(value instanceof Object && "value" in value ? value.value : value);
}

/** The texts of one field's keys. */
function textsOf(keys: Record<string, unknown>, names: string[], sides: string[]): Record<string, string> {
  const texts: Record<string, string> = {};
  for (const [key, value] of Object.entries(keys)) {
    const isList = Array.isArray(value);
    texts[key] = value instanceof Object && !isList ? "" : text(value);
    for (const [part, entry] of value instanceof Object ? Object.entries(value) : []) {
      texts[isList ? `${key}[${part}]` : `${key}.${part}`] = text(entry);
      if (key !== "boundary_value" || !(entry instanceof Object)) continue;
      // A fluid has a whole state outside a side.
      texts[`${key}.${part}`] = "";
      for (const [name, formula] of Object.entries(entry)) texts[`${key}.${part}.${name}`] = text(formula);
    }
  }
  for (const [side, kind] of sides.entries()) {
    texts[sideKey(side)] = kind;
    for (const key of ["boundary_value", "boundary_flux"])
      texts[`${key}.${names[side]}`] ??= texts[key] ?? "";
  }
  // Without brackets, the comma could be a decimal one.
  if (Array.isArray(keys.diffusion)) texts.diffusion = `(${texts.diffusion})`;
  return texts;
}

/** The lines of a box such as Definitions. An entry that has parts gives each on a line of its own. */
function linesOf(entries: Record<string, unknown>): string {
  const ranges = (value: unknown) =>
    Array.isArray(value) && Array.isArray(value[0]) ? value.map((ends) => `(${text(ends)})`) : value;
  const ofEntry = ([name, value]: [string, unknown]) =>
    Object.entries(value instanceof Object && !Array.isArray(value) ? value : { file: value }).map(
      ([part, given]) => `${part === "file" ? name : `${name}.${part}`} = ${text(ranges(given))}`,
    );
  return Object.entries(entries).flatMap(ofEntry).join("\n");
}

/** Adds what each box shows, by the key that the reader takes for it: `cells`, `velocity[1]`, `fields.T.source`. */
export function withTexts(reading: Reading): Description {
  const { fields = {}, ...all } = JSON.parse(reading.json);
  const keys = Object.fromEntries(Object.entries(all).filter(([key]) => !LISTS.includes(key)));
  const texts: Record<string, string> = { form: "conservative" };
  for (const [place, { name, sides }] of reading.fields.entries()) {
    const own = textsOf(place ? { limiter: "none", ...fields[name] } : keys, reading.sides, sides);
    for (const [key, shown] of Object.entries(own)) texts[place ? `fields.${name}.${key}` : key] = shown;
  }
  for (const { name, value, range } of reading.parameters) {
    const [key, given] = [`parameters.${name}`, all.parameters[name]];
    // The reader widens a range to hold the value.
    for (const [at, end] of range ? ["min", "max"].entries() : [])
      texts[`${key}.${end}`] = text(range?.[at] === value && given[end] !== value ? given : given[end]);
  }
  texts.scheme = reading.scheme;
  texts.cells = "cells" in keys ? [...new Set(reading.cells)].join(", ") : "";
  for (const key of LISTS) texts[key] = linesOf(all[key] ?? {});
  return { ...reading, texts };
}
