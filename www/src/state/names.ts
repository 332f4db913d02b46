/** The names that mean something already, and so cannot be a slider's. */

import { printedName } from "../format.ts";
import type { Description } from "../solver/protocol.ts";

/** `ω` and `omega` are one name. */
export const isSameName = (one: string, other: string) => printedName(one) === printedName(other);

/** What a name stands for in this problem, if it is a variable, a field or a field's derivative. */
export function roleOf(name: string, { model, domain, fields }: Description): string | undefined {
  const stem = name.replace(/_[xy]$/, "");
  if (fields.some((field) => isSameName(stem, field.name) || isSameName(stem, field.symbol)))
    return stem === name ? "a field" : "a field's derivative";
  if (stem === "u") return "the usual name of the main field";
  if (name === "y" && domain.length === 1) return "the second coordinate, which this problem lacks";
  const coordinates = model === "vlasov-poisson" ? /^[xyv]$/ : /^[xy]$/;
  if (coordinates.test(name)) return "a coordinate";
  if (coordinates.test(name.replace(/^d/, ""))) return "the width of a cell";
  return name === "t" ? "the time" : undefined;
}
