import type { Description } from "../solver/protocol.ts";

/** A description as the Rust side gives it. */
type Described = Omit<Description, "texts"> & { integrator: string };

function text(value: unknown): string {
  if (Array.isArray(value)) return value.map(text).join(", ");
  return String(value instanceof Object && "value" in value ? value.value : value);
}

/** Adds what each box shows, by the key that the reader takes for it: `cells`, `velocity[1]`, `parameters.T`. */
export function withTexts({ integrator, ...description }: Described): Description {
  const texts: Record<string, string> = { integrator };
  for (const [key, value] of Object.entries(JSON.parse(description.json))) {
    texts[key] = text(value);
    for (const [part, entry] of value instanceof Object ? Object.entries(value) : []) {
      texts[Array.isArray(value) ? `${key}[${part}]` : `${key}.${part}`] = text(entry);
    }
  }
  texts.cells = [...new Set(description.cells)].join(", ");
  return { ...description, texts };
}
