/** A 1D picture: each cell's polynomial beside the true solution, or their difference. */

import { fieldSymbol, rounded, scientific, symbols } from "../format.ts";
import type { CurvePicture, Description, Pair } from "../solver/protocol.ts";
import { Axes, padded } from "./axes.ts";
import type { Box } from "./box.ts";
import type { Pen, Stroke } from "./pen.ts";
import { linearTicks } from "./ticks.ts";

export const SOLUTION: Stroke = { colour: "blue", width: 3 };
/** For each of several fields. Past the fourth, the colours come round again, dotted. */
const FIELDS: Stroke[] = [[], [2, 3]].flatMap((dash) =>
  (["blue", "green", "purple", "gold"] as const).map((colour) => ({ colour, dash, width: 1.5 })),
);
export const TRUTH: Stroke = { colour: "orange", width: 1.5, dash: [5, 4] };
const OUTSIDE: Stroke = { colour: "red", width: 3 };
const ERROR: Stroke = { colour: "purple", width: 1.5 };
/** Cells narrower than this many pixels are not marked off. */
const NARROWEST_CELL = 12;
/** As in `src/io/picture/renderer.rs`: a value is marked once it is this share of the range beyond it. */
const MARK_TOLERANCE = 0.01;

/** Draws the values cell by cell, and gives the pieces' pixels. */
export function drawPieces(
  pen: Pen,
  axes: Axes,
  picture: CurvePicture,
  values: number[],
  stroke: Stroke,
): Pair[][] {
  const { x, points_per_piece: length } = picture;
  const points = x.map((at, index) => axes.pixel([at, values[index] ?? NaN]));
  const pieces = Array.from({ length: x.length / length }, (_, piece) =>
    points.slice(piece * length, (piece + 1) * length),
  );
  pen.within(axes.box, () => {
    if (axes.box.width / pieces.length >= NARROWEST_CELL) {
      const edges = x.filter((_, index) => index % length === 0);
      pen.stroke(axes.pixels(edges.map((edge) => axes.y.map((end): Pair => [edge, end]))), {
        colour: "rule",
      });
    }
    pen.stroke([points], { colour: stroke.colour, alpha: 0.3 });
    pen.stroke(pieces, stroke);
  });
  return pieces;
}

export function drawCurve(
  pen: Pen,
  area: Box,
  scenario: Description,
  picture: CurvePicture,
  isTraced = false,
): Axes {
  const { x, value, truth, kept, ends, fields, shown } = picture;
  const axes = new Axes(area, scenario.domain[0] ?? [0, 1], padded(ends, 0.1));
  axes.mark(pen, {
    ...(fields.length ? { x: "x" } : symbols(scenario, shown)),
    yTicks: linearTicks,
    ruled: true,
  });
  const own = fields.length ? { ...SOLUTION, ...FIELDS[shown], width: 3 } : SOLUTION;
  const pieces = drawPieces(pen, axes, picture, value, own);
  const legend: [string, Stroke][] = fields.length ? [] : [["computed", own]];
  for (const [place, values] of fields.entries()) {
    const stroke = (place !== shown && FIELDS[place]) || own;
    const points = x.map((at, index) => axes.pixel([at, values[index] ?? NaN]));
    if (place !== shown) pen.within(area, () => pen.stroke([points], stroke));
    legend.push([fieldSymbol(scenario, place), stroke]);
  }
  if (truth) {
    pen.within(area, () => pen.stroke([x.map((at, index) => axes.pixel([at, truth[index] ?? NaN]))], TRUTH));
    legend.push([isTraced ? "traced along characteristics" : "exact", TRUTH]);
  }
  const [low, high] = kept && kept[1] > kept[0] ? padded(kept, MARK_TOLERANCE) : [-Infinity, Infinity];
  if (value.some((at) => at < low || at > high)) {
    const [[, above], [, below]] = [axes.pixel([0, high]), axes.pixel([0, low])];
    pen.within({ ...area, height: above - area.top }, () => pen.stroke(pieces, OUTSIDE));
    pen.within({ ...area, top: below, height: area.top + area.height - below }, () =>
      pen.stroke(pieces, OUTSIDE),
    );
    legend.push(["outside the data's range", OUTSIDE]);
  }
  axes.legend(pen, legend);
  return axes;
}

export const errorsAlong = ({ value, truth }: CurvePicture) =>
  value.map((at, index) => at - (truth?.[index] ?? NaN) || 0);

/** Gives where the error is largest, in words. */
export function drawErrorCurve(
  pen: Pen,
  area: Box,
  scenario: Description,
  picture: CurvePicture,
): [Axes, string] {
  const errors = errorsAlong(picture);
  const largest = errors.reduce((most, error) => Math.max(most, Math.abs(error)), 0);
  const axes = new Axes(area, scenario.domain[0] ?? [0, 1], padded([-largest, largest], 0.06));
  axes.mark(pen, { x: "x", yTicks: picture.truth ? linearTicks : () => [], ruled: true });
  if (!picture.truth) return [axes, "the true solution is not known"];
  drawPieces(pen, axes, picture, errors, ERROR);
  const peak = errors.reduce(
    (best, error, at) => (Math.abs(error) > Math.abs(errors[best] ?? 0) ? at : best),
    0,
  );
  const [x = NaN, error = NaN] = [picture.x[peak], errors[peak]];
  pen.dot(axes.pixel([x, error]), 0.5 * pen.fontSize, "ink", true);
  return [axes, `largest ${scientific(error)} at x = ${rounded(x)}`];
}
