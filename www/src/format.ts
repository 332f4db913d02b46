/** Numbers as they can be pasted into code, and names as people say them. */

import type { Description } from "./solver/protocol.ts";

export const NONE = "–";

/** `1.08e-3`. */
export function scientific(value: number | null | undefined): string {
  return value?.toExponential(2) ?? NONE;
}

/** The shortest form with at most this many significant digits. */
export function rounded(value: number | null | undefined, digits = 3): string {
  if (value === null || value === undefined) return NONE;
  const short = Number(value.toPrecision(digits));
  const plain = short === 0 || (Math.abs(short) >= 1e-3 && Math.abs(short) < 1e6);
  return plain ? String(short) : short.toExponential().replace("e+", "e");
}

const PROPER_NAMES: Record<string, string> = {
  "advection-perturbed": "Advection, perturbed",
  "landau-weak": "Weak Landau damping",
  "landau-strong": "Strong Landau damping",
  "two-stream": "Two-stream instability",
  "guiding-stationary": "Stationary vortices",
  "kelvin-helmholtz": "Kelvin–Helmholtz",
};

export function presetTitle(name: string): string {
  return PROPER_NAMES[name] ?? name.charAt(0).toUpperCase() + name.slice(1).replaceAll("-", " ");
}

export function methodTitle({ texts, cells }: Description): string {
  return `${texts.scheme?.toUpperCase()} · P${texts.degree} · ${cells.join("×")} · CFL ${texts.cfl}`;
}

/** The names of the two directions and of the unknown. */
export function symbols({ model, domain }: Description): { x: string; y: string; unknown: string } {
  const unknown = { transport: "u", "vlasov-poisson": "f", "guiding-center": "ρ", euler: "ω" }[model];
  return { x: "x", y: domain.length === 1 ? unknown : model === "vlasov-poisson" ? "v" : "y", unknown };
}
