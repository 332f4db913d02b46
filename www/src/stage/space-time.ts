/** A 1D step in space and time: the scheme's straight-sided regions over the true characteristics. */

import type { Inspection, Pair } from "../solver/protocol.ts";
import { Axes, extent } from "./axes.ts";
import { type Box, plotArea } from "./box.ts";
import type { Pen, Stroke } from "./pen.ts";

const SIDES: Stroke = { colour: "blue", width: 1.5 };
const CHARACTERISTICS: Stroke = { colour: "orange", width: 2, dash: [5, 4] };

/** Returns the ends of the chosen cell. */
export function drawSpaceTime(pen: Pen, box: Box, { step, point }: Inspection): Pair {
  const { vertices_x: heads, feet_x: feet, characteristics: paths } = step;
  const chosen = heads.slice(0, -1).findLastIndex((edge) => edge <= point[0]);
  const x = extent([...heads, ...feet, ...paths.flat()]);
  const axes = new Axes(plotArea(pen.fontSize, box, 2, 4.4), x, [0, 1]);
  const sides = heads.map((head, index): Pair[] => [
    [head, 1],
    [feet[index] ?? head, 0],
  ]);
  const regions = sides.slice(1).map((side, index) => [...(sides[index] ?? []), ...side.toReversed()]);
  pen.fill(axes.pixels(regions.filter((_, index) => index % 2)), "blue", 0.1);
  pen.fill(axes.pixels(regions.filter((_, index) => index === chosen)), "blue", 0.4);
  const grid = heads.map((head): Pair[] => [
    [head, 0],
    [head, 1],
  ]);
  pen.stroke(axes.pixels(grid), { colour: "rule" });
  const curves = paths.map((path) => path.map((at, index): Pair => [at, 1 - index / (path.length - 1)]));
  pen.stroke(axes.pixels(curves), CHARACTERISTICS);
  pen.stroke(axes.pixels(sides), SIDES);

  axes.mark(pen, {
    x: "x",
    yTicks: () => [
      { value: 0, label: "t" },
      { value: 1, label: "t + Δt" },
    ],
  });
  axes.caption(pen, ["The next step, in space and time", ""]);
  axes.legend(pen, [
    ["sides of the regions", SIDES],
    ["true characteristics", CHARACTERISTICS],
  ]);
  return extent(heads.slice(chosen, chosen + 2));
}
