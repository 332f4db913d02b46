/** The solution: a colour map with its bar in 2D, each cell's polynomial in 1D. */

import { context } from "../dom.ts";
import { symbols } from "../format.ts";
import type { CurvePicture, Description, FieldPicture, Pair } from "../solver/protocol.ts";
import { Axes, padded, plotArea } from "./axes.ts";
import { type Box, fitted, type Pen, type Stroke } from "./pen.ts";
import { linearTicks, logTicks } from "./ticks.ts";

const SOLUTION: Stroke = { colour: "blue", width: 2.5 };
const EXACT: Stroke = { colour: "orange", width: 1.5, dash: [5, 4] };
/** Cells narrower than this many pixels are not marked off. */
const NARROWEST_CELL = 12;

/** A picture's width over its height. Space keeps its proportions, within reason; phase space has none. */
export function aspect({ model, domain: [x, y] }: Description, box: Box): number {
  const clamped = (ratio: number, low: number, high: number) => Math.min(Math.max(ratio, low), high);
  if (!x || !y) return Math.max(box.width / box.height, 1.2);
  if (model === "vlasov-poisson") return clamped(box.width / box.height, 1, 1.8);
  return clamped((x[1] - x[0]) / (y[1] - y[0]), 1 / 3, 3);
}

/** Where the solution goes within `box`, below `lines` of caption. */
export function solutionArea(pen: Pen, box: Box, scenario: Description, lines: number): Box {
  const area =
    scenario.domain.length === 1 ? plotArea(pen, box, lines + 1, 4.4) : plotArea(pen, box, lines, 3.6, 5);
  return fitted(area, aspect(scenario, area));
}

export function drawSolution(
  pen: Pen,
  area: Box,
  scenario: Description,
  picture: FieldPicture | CurvePicture,
  caption: string[],
): Axes {
  const [x = [0, 1], y = padded(picture.ends, 0.1)] = scenario.domain;
  const axes = new Axes(area, x, y);
  const names = symbols(scenario);
  if (picture.kind === "field") {
    pen.image(picture.image, area);
    axes.mark(pen, names);
    axes.caption(pen, caption);
    drawColourBar(pen, area, picture);
  } else {
    axes.mark(pen, { ...names, yTicks: linearTicks, ruled: true });
    axes.caption(pen, [...caption, ""]);
    drawCurve(pen, axes, picture);
  }
  return axes;
}

let strip: HTMLCanvasElement | undefined;

function drawColourBar(pen: Pen, area: Box, { ends, colours, log }: FieldPicture): void {
  const em = pen.fontSize;
  const bar = { ...area, left: area.left + area.width + Math.round(0.7 * em), width: Math.round(0.8 * em) };
  const highFirst = new Uint32Array(colours.slice().buffer).reverse();
  strip ??= Object.assign(document.createElement("canvas"), { width: 1, height: highFirst.length });
  context(strip).putImageData(new ImageData(new Uint8ClampedArray(highFirst.buffer), 1), 0, 0);
  pen.image(strip, bar);
  const scale = new Axes(bar, [0, 1], ends);
  for (const { value, label } of (log ? logTicks : linearTicks)(ends, area.height / (3.5 * em))) {
    const [x, y] = scale.pixel([1, value]);
    pen.stroke(
      [
        [
          [x, y],
          [x + 3, y],
        ],
      ],
      { colour: "muted" },
    );
    pen.text(label, [x + 5, y], { align: "left", room: 3.1 * em });
  }
}

function drawCurve(pen: Pen, axes: Axes, { x, value, exact, points_per_piece: length }: CurvePicture): void {
  const points = (values: number[]) => x.map((at, index) => axes.pixel([at, values[index] ?? NaN]));
  const solution = points(value);
  const pieces = Array.from({ length: x.length / length }, (_, piece) =>
    solution.slice(piece * length, (piece + 1) * length),
  );
  pen.within(axes.box, () => {
    if (axes.box.width / pieces.length >= NARROWEST_CELL) {
      const edges = x.filter((_, index) => index % length === 0);
      pen.stroke(axes.pixels(edges.map((edge) => axes.y.map((end): Pair => [edge, end]))), {
        colour: "rule",
      });
    }
    pen.stroke([solution], { colour: "blue", alpha: 0.3 });
    pen.stroke(pieces, SOLUTION);
    if (exact) pen.stroke([points(exact)], EXACT);
  });
  axes.legend(
    pen,
    exact
      ? [
          ["computed", SOLUTION],
          ["exact", EXACT],
        ]
      : [["computed", SOLUTION]],
  );
}
