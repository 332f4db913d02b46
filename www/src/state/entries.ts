/** From what is entered in the boxes and lists to the edits that the reader takes. */

import { type Description, type Edit, hasInflow } from "../solver/protocol.ts";

/** The boxes that hold no key of the scenario or of the view. */
export const NEW_SLIDER_BOX = "new-parameter";
export const TEXT_BOX = "scenario-text";

/** Lines of `name = formula`, as the JSON object that the reader takes. */
function definitionsJson(text: string): string {
  const entries = new Map<string, string>();
  for (const line of text.split(/[\n;]/).filter((part) => part.trim())) {
    const [, name, formula] = line.match(/^\s*([^=<>!\s]+)\s*=(?!=)\s*(.*\S)\s*$/) ?? [];
    const refuse = (cause: string) => ({
      kind: "input",
      key: "definitions",
      message: `definitions: ${cause}`,
    });
    if (!name || !formula) throw refuse(`"${line.trim()}" is not a name, then =, then a formula`);
    if (entries.has(name)) throw refuse(`${name} is defined twice`);
    entries.set(name, formula);
  }
  return entries.size ? JSON.stringify(Object.fromEntries(entries)) : "";
}

/** The page has a list for each side, and the reader a pair for each direction. Periodic sides come in twos. */
function withSide(sides: string, end: string, kind: string): string {
  const [low, high = low] = sides.split(", ");
  if (kind === "periodic" || low === "periodic") return kind;
  return end === "low" ? `${kind}, ${high}` : `${low}, ${kind}`;
}

/** An entry that hides another box also removes that box's key, which could no longer be mended. */
export function editsFor(entries: Edit[], { texts, domain }: Description): Edit[] {
  const edits = new Map<string, string>();
  const present = (key: string) => edits.get(key) ?? texts[key] ?? "";
  for (const [key, text] of entries) {
    const [, direction, end] = key.match(/^(boundary\[\d\])\.(low|high)$/) ?? [];
    if (direction && end) edits.set(direction, withSide(present(direction), end, text));
    else if (key === "definitions") edits.set(key, definitionsJson(text));
    else edits.set(key, key === "cfl" ? text.trim() || "auto" : text);
  }
  const sides = domain.map((_, axis) => present(`boundary[${axis}]`)).join();
  if (present("boundary_value") && !hasInflow(sides)) edits.set("boundary_value", "");
  if (present("tolerance") && !/auto/i.test(present("cfl"))) edits.set("tolerance", "");
  return [...edits];
}
