/** A 1D step in space and time: the scheme's regions over the true characteristics. */

import type { GhostCell, Inspection, Pair } from "../solver/protocol.ts";
import { Axes, extent, padded } from "./axes.ts";
import { type Box, corners, plotArea } from "./box.ts";
import type { Pen, Stroke } from "./pen.ts";

const SIDES: Stroke = { colour: "blue", width: 1.5 };
const CHARACTERISTICS: Stroke = { colour: "orange", width: 2, dash: [5, 4] };
const SWALLOWED: Stroke = { colour: "red", width: 1.5, dash: [5, 4] };
export const INFLOW: Stroke = { colour: "green", width: 2 };
/** What is about to flow in is drawn in this share of the diagram's height. */
const INFLOW_HEIGHT = 0.25;

/** Places at equally spaced times, from the end of the step back to its start. */
export const inTime = (path: number[]) => path.map((at, index): Pair => [at, 1 - index / (path.length - 1)]);

export const stepTicks = () => [
  { value: 0, label: "t" },
  { value: 1, label: "t + Δt" },
];

/** Shades the cells beyond the boundary that the step draws on, and draws their contents along the bottom. */
function drawInflow(pen: Pen, axes: Axes, cells: GhostCell[]): void {
  const [least, most] = padded(extent(cells.flatMap(({ values }) => values)), 0.1);
  const curves = cells.map(({ low: [left], high: [right], values }) =>
    values.map(
      (value, at): Pair => [
        left + ((right - left) * at) / (values.length - 1),
        (INFLOW_HEIGHT * (value - least)) / (most - least),
      ],
    ),
  );
  const outlines = cells.map(({ low: [left], high: [right] }) =>
    corners({ left, top: 0, width: right - left, height: INFLOW_HEIGHT }),
  );
  pen.fill(axes.pixels(outlines), "green", 0.15);
  pen.stroke(axes.pixels(curves), INFLOW);
}

/** Returns the ends of the chosen cell. */
export function drawSpaceTime(pen: Pen, box: Box, { step, point }: Inspection, isSystem = false): Pair {
  const { vertices_x: heads, characteristics: paths } = step;
  const chosen = heads.slice(0, -1).findLastIndex((edge) => edge <= point[0]);
  const x = extent([...heads, ...step.sides.flat(), ...paths.flat()]);
  const axes = new Axes(plotArea(pen.fontSize, box, 2, 4.4), x, [0, 1]);
  const sides = step.sides.map(inTime);
  const regions = sides.slice(1).map((side, index) => [...(sides[index] ?? []), ...side.toReversed()]);
  pen.fill(axes.pixels(regions.filter((_, index) => index % 2)), "blue", 0.1);
  pen.fill(axes.pixels(regions.filter((_, index) => index === chosen)), "blue", 0.4);
  const grid = heads.map((head): Pair[] => [
    [head, 0],
    [head, 1],
  ]);
  pen.stroke(axes.pixels(grid), { colour: "rule" });
  const curves = paths.map(inTime);
  pen.stroke(axes.pixels(curves), CHARACTERISTICS);
  pen.stroke(axes.pixels(sides), SIDES);

  // The diagram may show only a part of the mesh.
  const isShown = (from: number, to: number) => Math.max(from, to) > x[0] && Math.min(from, to) < x[1];
  const swallowed = step.swallowed.filter(([from, to]) => isShown(from, to));
  const inflow = step.inflow.filter(({ low, high }) => isShown(low[0], high[0]));
  pen.within(axes.box, () => {
    pen.stroke(
      axes.pixels(
        swallowed.map(([from, to, share]): Pair[] => [
          [from, 0],
          [to, share],
        ]),
      ),
      SWALLOWED,
    );
    for (const [, to, share] of swallowed) pen.dot(axes.pixel([to, share]), 2.5, "red");
    drawInflow(pen, axes, inflow);
  });

  axes.mark(pen, { x: "x", yTicks: stepTicks });
  axes.caption(pen, ["The next step, in space and time", ""]);
  const legend: [string, Stroke][] = [
    ["sides of the regions", SIDES],
    [isSystem ? "the fastest wave each way" : "true characteristics", CHARACTERISTICS],
  ];
  if (swallowed.length) legend.push(["ending in a shock", SWALLOWED]);
  if (inflow.length) legend.push(["about to flow in", INFLOW]);
  axes.legend(pen, legend);
  return extent(heads.slice(chosen, chosen + 2));
}
