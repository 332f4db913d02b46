/** A 2D step: the upstream mesh over the field, and one upstream cell from close by. */

import { percentages, symbols } from "../format.ts";
import type { CellView, Description, Inspection, Pair, StepView } from "../solver/protocol.ts";
import { Axes, extent, padded } from "./axes.ts";
import { type Box, corners, fitted, plotArea } from "./box.ts";
import type { Pen, Stroke } from "./pen.ts";
import { INFLOW } from "./space-time.ts";
import { linearTicks } from "./ticks.ts";

const STRAIGHT: Stroke = { colour: "blue", width: 2.5 };
const CURVED: Stroke = { colour: "orange", width: 2, dash: [5, 4] };
const RELATIVE: Stroke = { colour: "red", width: 1.5 };
/** Mesh lines closer than this many pixels would hide the field. */
const CLOSEST_LINES = 12;

function centre(polygon: Pair[]): Pair {
  const middle = (axis: 0 | 1) => polygon.reduce((sum, point) => sum + point[axis], 0) / polygon.length;
  return [middle(0), middle(1)];
}

/** The lines of the upstream mesh, and of how many lines of a rectangle's one is drawn. */
function upstreamLines(axes: Axes, step: StepView): [lines: Pair[][], stride: number] {
  const footOf = (vertex: number) => axes.pixel([step.feet_x[vertex] ?? NaN, step.feet_y[vertex] ?? NaN]);
  if (step.edges.length) return [step.edges.map((ends) => ends.map(footOf)), 1];
  const [columns, rows] = [step.vertices_x.length, step.vertices_y.length];
  const stride = Math.ceil(CLOSEST_LINES * Math.max(columns / axes.box.width, rows / axes.box.height));
  const kept = (count: number) =>
    Array.from({ length: count }, (_, index) => index).filter(
      (index) => index % stride === 0 || index === count - 1,
    );
  const foot = (column: number, row: number) => footOf(row * columns + column);
  const lines = [
    ...kept(rows).map((row) => kept(columns).map((column) => foot(column, row))),
    ...kept(columns).map((column) => kept(rows).map((row) => foot(column, row))),
  ];
  return [lines, stride];
}

export function drawUpstreamMesh(pen: Pen, axes: Axes, { step, cell }: Inspection): void {
  const [lines, stride] = upstreamLines(axes, step);
  axes.caption(pen, [stride === 1 ? "The upstream mesh" : `The upstream mesh, one line in ${stride}`]);
  pen.within(axes.box, () => {
    // A dark line under a light one shows on any colour.
    pen.stroke(lines, { colour: "black", alpha: 0.25, width: 2 });
    pen.stroke(lines, { colour: "white", alpha: 0.55, width: 0.8 });
    if (!cell) return;
    const [from, to] = [axes.pixel(centre(cell.upstream)), axes.pixel(centre(cell.cell))];
    const outlines = axes.pixels([cell.cell, cell.upstream]);
    pen.fill(axes.pixels([cell.upstream]), "blue");
    for (const stroke of [
      { colour: "black", width: 4 },
      { colour: "white", width: 2 },
    ] as const) {
      pen.stroke(outlines, stroke, true);
      pen.arrow(from, to, stroke);
    }
  });
}

export function drawUpstreamCell(
  pen: Pen,
  box: Box,
  scenario: Description,
  { cell, step }: Inspection,
): void {
  if (!cell) return;
  const points = [...cell.upstream, ...cell.curved, ...cell.overlaps.flatMap((overlap) => overlap.cell)];
  const ends = (polygon: Pair[], axis: 0 | 1) => extent(polygon.map((point) => point[axis]));
  const length = ([low, high]: Pair) => high - low;
  // Grid cells are drawn square, and triangles true to shape, in a square window.
  const [width, height] = [length(ends(cell.cell, 0)), length(ends(cell.cell, 1))];
  const unit: Pair = scenario.layout ? [(width + height) / 2, (width + height) / 2] : [width, height];
  const across = Math.max(length(ends(points, 0)) / unit[0], length(ends(points, 1)) / unit[1]);
  const window = (axis: 0 | 1) => {
    const middle = ends(points, axis)[0] + length(ends(points, axis)) / 2;
    return padded([middle - (across * unit[axis]) / 2, middle + (across * unit[axis]) / 2], 0.1);
  };
  const axes = new Axes(fitted(plotArea(pen.fontSize, box, 2, 4.2), 1), window(0), window(1));
  const inflow = step.inflow
    .map(({ low: [left, top], high }) => corners({ left, top, width: high[0] - left, height: high[1] - top }))
    .filter((ghost) => axes.point(axes.pixel(centre(ghost))));

  pen.within(axes.box, () => {
    pen.fill(axes.pixels(inflow), "green", 0.2);
    const overlapped = axes.pixels(cell.overlaps.map((overlap) => overlap.cell));
    pen.fill(overlapped, "muted", 0.1);
    pen.stroke(overlapped, { colour: "muted", alpha: 0.7 }, true);
    pen.fill(axes.pixels([cell.upstream]), "blue", 0.18);
    pen.stroke(axes.pixels([cell.upstream]), STRAIGHT, true);
    pen.stroke(axes.pixels([cell.curved]), CURVED, true);
    drawRelativeVelocity(pen, axes, cell, unit);
    const shares = percentages(cell.overlaps.map(({ share }) => share));
    for (const [index, overlap] of cell.overlaps.entries()) {
      // Towards the corner that is furthest from the upstream cell, where nothing else is drawn.
      const [middle, crowd] = [centre(overlap.cell), centre(cell.upstream)];
      const aside = scenario.layout ? 0 : 0.33;
      const clear = (axis: 0 | 1) =>
        middle[axis] + (middle[axis] < crowd[axis] ? -aside : aside) * unit[axis];
      pen.text(shares[index] ?? "", axes.pixel([clear(0), clear(1)]), { colour: "ink", font: "bold" });
    }
  });
  axes.mark(pen, { ...symbols(scenario), xTicks: linearTicks, yTicks: linearTicks });
  axes.caption(pen, ["Where the cell comes from", ""]);
  axes.legend(pen, [
    ["upstream cell", STRAIGHT],
    ["true shape", CURVED],
    ["relative velocity", RELATIVE],
    ...(inflow.length ? [["inflow", INFLOW] as [string, Stroke]] : []),
  ]);
}

/** The arrows show the pattern. They are scaled so that the longest is a third of a cell. */
function drawRelativeVelocity(pen: Pen, axes: Axes, { leftover, speed }: CellView, unit: Pair): void {
  const longest = Math.max(...leftover.map(({ velocity: [a, b] }) => Math.hypot(a / unit[0], b / unit[1])));
  if (longest <= (1e-9 * speed) / Math.max(...unit)) return;
  for (const { at, velocity } of leftover) {
    const tip: Pair = [at[0] + velocity[0] / longest / 3, at[1] + velocity[1] / longest / 3];
    pen.arrow(axes.pixel(at), axes.pixel(tip), RELATIVE);
  }
}
