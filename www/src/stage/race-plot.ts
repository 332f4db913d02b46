/** A 1D race: every racer's curve, or its error, in one plot with the true solution. */

import { symbols } from "../format.ts";
import type { CurvePicture, Description, Pair } from "../solver/protocol.ts";
import { Axes, padded } from "./axes.ts";
import type { Box } from "./box.ts";
import { errorsAlong, TRUTH } from "./curve.ts";
import type { Pen, Stroke } from "./pen.ts";
import { linearTicks } from "./ticks.ts";

/** In the racers' order. The table and the settings mark each racer with the same colour. */
export const RACER_COLOURS = ["blue", "green", "purple", "red"] as const;
/** Means that are closer than this many pixels get no dots. */
const CLOSEST_DOTS = 7;

export interface Racer {
  scenario: Description;
  picture: CurvePicture;
  /** Its entry in the legend. */
  name: string;
  hasFailed: boolean;
}

const strokeOf = (place: number): Stroke => ({ colour: RACER_COLOURS[place] ?? "ink", width: 2.2 });
const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** A polynomial is drawn cell by cell. Cell means are joined, as textbooks draw them, since staircases would tangle. */
function drawRacer(
  pen: Pen,
  axes: Axes,
  { scenario, picture }: Racer,
  values: number[],
  stroke: Stroke,
): void {
  const { x, points_per_piece: length } = picture;
  const points = x.map((at, index) => axes.pixel([at, values[index] ?? NaN]));
  const pieces = Array.from({ length: x.length / length }, (_, at) =>
    points.slice(at * length, (at + 1) * length),
  );
  if (scenario.degree || pieces.length === 1) {
    pen.stroke([points], { colour: stroke.colour, alpha: 0.4 });
    pen.stroke(pieces, stroke);
    return;
  }
  const centres = pieces.map(
    (piece) => [0, 1].map((axis) => mean(piece.map((at) => at[axis] ?? NaN))) as Pair,
  );
  pen.stroke([centres], stroke);
  if (axes.box.width / centres.length >= CLOSEST_DOTS) pen.dots(centres, 2.6, stroke.colour);
}

function drawLegend(pen: Pen, { left, top, width }: Box, racers: Racer[], columns: number): void {
  const [em, rows, room] = [pen.fontSize, Math.ceil(racers.length / columns), width / columns];
  for (const [place, { name }] of racers.entries()) {
    const [x, y] = [
      left + room * (place % columns),
      top - (1.5 * (rows - Math.floor(place / columns)) + 1) * em,
    ];
    pen.line([x, y], [x + 16, y], { ...strokeOf(place), width: 3 });
    pen.text(name, [x + 20, y], { align: "left", colour: "ink", room: room - 20 - em });
  }
}

export function drawRacePlot(
  pen: Pen,
  area: Box,
  racers: [Racer, ...Racer[]],
  { field, ofErrors, columns }: { field: number; ofErrors: boolean; columns: number },
): Axes {
  const [{ scenario, picture }] = racers;
  const { x, truth } = picture;
  const showsErrors = ofErrors && truth !== null;
  const valuesOf = (racer: Racer) => (showsErrors ? errorsAlong(racer.picture) : racer.picture.value);
  // A racer that has blown up must not flatten the others.
  const sound = racers.filter(({ hasFailed }) => !hasFailed).flatMap(valuesOf);
  const largest = sound.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const ends: Pair = showsErrors ? [-largest, largest] : picture.ends;
  const axes = new Axes(area, scenario.domain[0] ?? [0, 1], padded(ends, 0.08));
  axes.mark(pen, {
    ...(showsErrors ? { x: "x" } : symbols(scenario, field)),
    yTicks: linearTicks,
    ruled: true,
  });
  pen.within(area, () => {
    for (const [place, racer] of racers.entries())
      drawRacer(pen, axes, racer, valuesOf(racer), strokeOf(place));
    if (truth && !showsErrors)
      pen.stroke([x.map((at, index) => axes.pixel([at, truth[index] ?? NaN]))], TRUTH);
  });
  drawLegend(pen, area, racers, columns);
  if (showsErrors) axes.caption(pen, ["Error, computed − true"]);
  else if (truth) axes.legend(pen, [["true solution", TRUTH]]);
  return axes;
}
