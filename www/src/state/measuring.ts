/** What the page measures and plots. */

import type { Description, Recording } from "../solver/protocol.ts";
import { drawnPlace } from "./fields.ts";
import type { View } from "./view.ts";

/** The value of `view.measure` that hides the plot. */
export const NO_MEASUREMENT = "none";

export function plotsMeasurements({ probes, texts }: Description, { mode, measure }: View): boolean {
  const isAsked = measure ? measure !== NO_MEASUREMENT : probes.length > 0 || Boolean(texts.integrals);
  return mode === "explore" && isAsked;
}

export const showsDiagram = ({ domain }: Description, { mode, diagram }: View) =>
  mode === "explore" && domain.length === 1 && diagram === "true";

export function recordingFor(scenario: Description, view: View): Recording | undefined {
  const lineOf = showsDiagram(scenario, view) ? drawnPlace(scenario, view) : undefined;
  return lineOf !== undefined || plotsMeasurements(scenario, view)
    ? { withFluxes: view.measure.startsWith("outflux"), lineOf }
    : undefined;
}

/** The dotted names to plot. Unless one is chosen, they are each probe's value of the field on show, or the integrals. */
export function plottedNames(names: string[], scenario: Description, view: View): string[] {
  if (view.measure) return names.filter((name) => name === view.measure);
  const atProbes = (field = "") =>
    scenario.probes.map(({ name }) => `probes.${name}.${field}`).filter((name) => names.includes(name));
  const choices = [atProbes(view.field), atProbes(scenario.fields[0]?.name)];
  return choices.find(({ length }) => length) ?? names.filter((name) => name.startsWith("integrals."));
}
