/** The x–t diagram of a 1D run: the solution in colours, with time upward. */

import { context } from "../dom.ts";
import { symbols } from "../format.ts";
import type { ColourBar, Description, Sample } from "../solver/protocol.ts";
import type { State } from "../state/state.ts";
import { Axes } from "./axes.ts";
import { type Box, plotArea } from "./box.ts";
import { drawColourBar } from "./field.ts";
import { shownSamples } from "./measurements.ts";
import type { Pen } from "./pen.ts";
import { linearTicks } from "./ticks.ts";

export const DIAGRAM_TITLE = "x–t diagram";
const ROWS = 400;

let painted: { key: unknown[]; canvas: HTMLCanvasElement } | undefined;

/** Rows at even times up to `end`, each between its two nearest samples. Those that no samples enclose stay clear. */
function paint(samples: readonly Sample[], { ends: [low, high], colours }: ColourBar, end: number) {
  const width = samples[0]?.line?.values.length ?? 1;
  const [image, shades] = [new ImageData(width, ROWS), new Uint32Array(colours.slice().buffer)];
  const pixels = new Uint32Array(image.data.buffer);
  for (let row = 0, next = 0; row < ROWS; row++) {
    const time = (end * (row + 0.5)) / ROWS;
    while (Number(samples[next]?.time) < time) next += 1;
    const [before, after] = [samples[next - 1], samples[next]];
    if (!before?.line || !after?.line) continue;
    const weight = (time - before.time) / (after.time - before.time);
    for (const [column, earlier] of before.line.values.entries()) {
      const value = earlier + weight * (Number(after.line.values[column]) - earlier);
      const shade = Math.round((shades.length - 1) * Math.min(1, Math.max(0, (value - low) / (high - low))));
      pixels[(ROWS - 1 - row) * width + column] = shades[shade] ?? 0;
    }
  }
  const canvas = Object.assign(document.createElement("canvas"), { width, height: ROWS });
  context(canvas).putImageData(image, 0, 0);
  return canvas;
}

export function drawDiagram(pen: Pen, box: Box, scenario: Description, state: State): void {
  const [{ series, span, frame, playing }, samples] = [state, shownSamples(state)];
  const axes = new Axes(plotArea(pen.fontSize, box, 1, 4.4, 5.4), scenario.domain[0] ?? [0, 1], [
    0,
    span.end || 1,
  ]);
  if (series.colourBar && frame) {
    const key = [series, samples.length, span.end];
    if (!painted?.key.every((part, at) => part === key[at]))
      painted = { key, canvas: paint(samples, series.colourBar, span.end) };
    pen.image(painted.canvas, axes.box);
    const bar = { ...series.colourBar, log: false, marks: [null, null] as [null, null] };
    drawColourBar(pen, axes.box, bar, symbols(scenario, frame.drawn).unknown, bar.ends);
  }
  if (frame && !playing && frame.moment.time < span.reached) {
    const now = [axes.x.map((x) => axes.pixel([x, frame.moment.time]))];
    pen.stroke(now, { colour: "white", width: 2 });
    pen.stroke(now, { colour: "black", dash: [4, 3] });
  }
  axes.mark(pen, { x: "x", y: "t", yTicks: linearTicks });
  axes.caption(pen, [DIAGRAM_TITLE]);
}
