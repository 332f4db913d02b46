/** Numbers as they can be pasted into code, and names as people say them. */

import { CHOICES } from "./content/choices.ts";
import type { Description } from "./solver/protocol.ts";

export const NONE = "–";
/** A shorter time of computing is mostly the noise of the clock and the compiler. */
export const MEASURABLE_SECONDS = 0.1;

export const capitalised = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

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

/** A limit, which must not be shown as higher than it is. */
export function roundedDown(value: number | null | undefined, digits = 3): string {
  if (!value) return rounded(value);
  const unit = 10 ** (Math.floor(Math.log10(value)) + 1 - digits);
  return rounded(Math.floor((value / unit) * (1 + 1e-12)) * unit, digits);
}

/** Two decimals, and no sign on a zero. */
export function twoDecimals(value: number | null | undefined): string {
  return value?.toFixed(2).replace("-0.00", "0.00") ?? NONE;
}

/** Shares of a whole as whole percentages that add up to 100: the spare points go to the largest remainders. */
export function percentages(shares: number[]): string[] {
  const whole = shares.map((share) => Math.floor(100 * share));
  const remainder = (index: number) => 100 * (shares[index] ?? 0) - (whole[index] ?? 0);
  const spare = whole.reduce((left, part) => left - part, 100);
  const favoured = [...shares.keys()].sort((one, other) => remainder(other) - remainder(one)).slice(0, spare);
  return whole
    .map((part, index) => part + Number(favoured.includes(index)))
    .map((part) => `${part || "<1"}%`);
}

/** The scheme, with its degree if it has one. */
export function schemeTitle({ scheme, degree }: Description): string {
  return `${CHOICES.scheme?.[scheme]?.label ?? scheme}${degree === null ? "" : ` · P${degree}`}`;
}

export function methodTitle(scenario: Description): string {
  const { texts, cells, triangles, degree } = scenario;
  const mesh = triangles
    ? `${triangles} triangles`
    : `${cells.join("×")}${cells.length === 1 ? " cells" : ""}`;
  const limiter = texts.limiter === "none" || degree === null ? "" : ` · ${texts.limiter} limiter`;
  return `${schemeTitle(scenario)} · ${mesh} · CFL ${texts.cfl}${limiter}`;
}

/** What the page calls the field at this place. A main one with no name has its model's usual letter. */
export const fieldSymbol = ({ fields, derived }: Description, place: number) =>
  fields[place]?.symbol ?? derived[place - fields.length]?.replace("stream_function", "ψ") ?? "";

/** The names of the two directions and of a field. */
export function symbols(scenario: Description, field = 0): { x: string; y: string; unknown: string } {
  const [{ model, domain }, unknown] = [scenario, fieldSymbol(scenario, field)];
  return { x: "x", y: domain.length === 1 ? unknown : model === "vlasov-poisson" ? "v" : "y", unknown };
}

const GREEK =
  "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho - sigma tau upsilon phi chi psi omega";

/** A parameter's name as it would be printed: `ε` for `epsilon`, `v₀` for `v0`. */
export function printedName(name: string): string {
  const [, stem = name, digits = ""] = name.match(/^(\p{L}+)_?(\d*)$/u) ?? [];
  const place = GREEK.split(" ").indexOf(stem.charAt(0).toLowerCase() + stem.slice(1));
  const alpha = /^[A-Z]/.test(stem) ? "Α" : "α";
  const letter = place < 0 ? stem : String.fromCharCode(alpha.charCodeAt(0) + place);
  return letter + digits.replace(/\d/g, (digit) => "₀₁₂₃₄₅₆₇₈₉".charAt(Number(digit)));
}
