import type { Description, Reading } from "../solver/protocol.ts";

function text(value: unknown): string {
  if (Array.isArray(value)) return value.map(text).join(", ");
  return String(value instanceof Object && "value" in value ? value.value : value);
}

/** Adds what each box shows, by the key that the reader takes for it: `cells`, `velocity[1]`, `parameters.T`. */
export function withTexts(reading: Reading): Description {
  const texts: Record<string, string> = { form: "conservative" };
  const { definitions = {}, ...keys } = JSON.parse(reading.json);
  for (const [key, value] of Object.entries(keys)) {
    texts[key] = text(value);
    for (const [part, entry] of value instanceof Object ? Object.entries(value) : []) {
      texts[Array.isArray(value) ? `${key}[${part}]` : `${key}.${part}`] = text(entry);
    }
  }
  for (const axis of reading.domain.keys()) {
    const [low = "", high = low] = texts[`boundary[${axis}]`]?.split(", ") ?? [];
    Object.assign(texts, { [`boundary[${axis}].low`]: low, [`boundary[${axis}].high`]: high });
  }
  // Without brackets, the comma could be a decimal one.
  if (Array.isArray(keys.diffusion)) texts.diffusion = `(${texts.diffusion})`;
  texts.scheme = reading.scheme;
  texts.cells = [...new Set(reading.cells)].join(", ");
  texts.definitions = Object.entries(definitions)
    .map(([name, formula]) => `${name} = ${formula}`)
    .join("\n");
  return { ...reading, texts };
}
