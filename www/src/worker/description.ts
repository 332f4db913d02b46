import { type Description, type Reading, sideKey } from "../solver/protocol.ts";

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

/** Adds what each box shows, by the key that the reader takes for it: `cells`, `velocity[1]`, `fields.T.source`. */
export function withTexts(reading: Reading): Description {
  const { definitions = {}, fields = {}, ...keys } = JSON.parse(reading.json);
  const texts: Record<string, string> = { form: "conservative" };
  for (const [place, { name, sides }] of reading.fields.entries()) {
    const own = textsOf(place ? { limiter: "none", ...fields[name] } : keys, reading.sides, sides);
    for (const [key, shown] of Object.entries(own)) texts[place ? `fields.${name}.${key}` : key] = shown;
  }
  for (const { name, value, range } of reading.parameters) {
    const [key, given] = [`parameters.${name}`, keys.parameters[name]];
    // The reader widens a range to hold the value.
    for (const [at, end] of range ? ["min", "max"].entries() : [])
      texts[`${key}.${end}`] = text(range?.[at] === value && given[end] !== value ? given : given[end]);
  }
  texts.scheme = reading.scheme;
  texts.cells = "cells" in keys ? [...new Set(reading.cells)].join(", ") : "";
  texts.definitions = Object.entries(definitions)
    .map(([name, formula]) => `${name} = ${formula}`)
    .join("\n");
  return { ...reading, texts };
}
