/** The plot of a run's measurements, and its probes on the picture. */

import type { Description, Pair, Sample } from "../solver/protocol.ts";
import { plottedNames } from "../state/measuring.ts";
import type { State } from "../state/state.ts";
import { readSpan } from "../state/view.ts";
import type { Axes } from "./axes.ts";
import type { Chart } from "./chart.ts";
import type { Colour, Pen } from "./pen.ts";

const COLOURS: Colour[] = ["blue", "orange", "green", "red", "gold", "purple"];
const colourOf = (place: number) => COLOURS[place % COLOURS.length] ?? "ink";

/** A dotted name as a kind, what is measured, and where. */
export function partsOf(dotted: string): { kind: string; what: string; where: string } {
  const [, probe, field] = dotted.match(/^probes\.(.*)\.([^.]*)$/s) ?? [];
  if (probe && field) return { kind: "Probes", what: field, where: probe };
  const [, leaving, side] = dotted.match(/^outflux\.([^.]*)\.(.*)$/s) ?? [];
  if (leaving && side) return { kind: "Flux out through a side", what: leaving, where: side };
  return { kind: "Integrals", what: "", where: dotted.replace(/^integrals\./, "") };
}

/** While the run plays, its samples are shown only as far as its picture. */
export function shownSamples({ series, frame, playing }: State): readonly Sample[] {
  const now = playing ? Number(frame?.moment.time) : Infinity;
  return series.samples.filter(({ time }) => time <= now);
}

export function measurementsChart(scenario: Description, state: State): Omit<Chart, "xLabel"> {
  const [{ frame, view }, samples] = [state, shownSamples(state)];
  const names = plottedNames(frame?.measurements ?? [], scenario, view);
  const { kind, what } = partsOf(names[0] ?? view.measure);
  const symbol = scenario.fields.find(({ name }) => name === what)?.symbol ?? what;
  return {
    title: symbol ? `${kind}: ${symbol}` : kind,
    series: names.map((name, place) => ({
      name: partsOf(name).where,
      points: samples.flatMap(({ time, values }): Pair[] =>
        name in values ? [[time, Number(values[name])]] : [],
      ),
      stroke: { colour: colourOf(place), width: 2 },
    })),
    fit: { span: readSpan(view.fit) },
    empty: names.length ? "" : `This problem has no measurement ${view.measure}.`,
  };
}

/** Each is a named dot in its curve's colour. On a line it is an upright mark. */
export function drawProbes(pen: Pen, axes: Axes, { probes, domain }: Description): void {
  const { left, top, width, height } = axes.box;
  for (const [place, { name, point }] of probes.entries()) {
    const [x, y] = domain.length === 1 ? [axes.pixel(point)[0], top + pen.fontSize] : axes.pixel(point);
    if (domain.length === 1) pen.line([x, y], [x, top + height], { colour: colourOf(place), dash: [2, 3] });
    pen.dot([x, y], 0.55 * pen.fontSize, "black");
    pen.dot([x, y], 0.48 * pen.fontSize, "white");
    pen.dot([x, y], 0.32 * pen.fontSize, colourOf(place));
    pen.card([[name, colourOf(place)]], [x, y - pen.fontSize], { left, top, width, height });
  }
}
