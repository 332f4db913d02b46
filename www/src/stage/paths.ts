/** One corner of the mesh during a step: its straight path, its curved path and the true characteristic. */

import { symbols } from "../format.ts";
import type { Description, Pair, PathsView, PathView } from "../solver/protocol.ts";
import { Axes, extent, padded } from "./axes.ts";
import { type Box, plotArea } from "./box.ts";
import type { Pen, Stroke } from "./pen.ts";
import { inTime, stepTicks } from "./space-time.ts";
import { linearTicks } from "./ticks.ts";

const STRAIGHT: Stroke = { colour: "purple", width: 2 };
const CURVED: Stroke = { colour: "green", width: 4, alpha: 0.7 };
const CHARACTERISTIC: Stroke = { colour: "orange", width: 2, dash: [5, 4] };
const RELATIVE: Stroke = { colour: "red", width: 1.5 };
/** The longest arrow, as a fraction of the paths' extent. */
const ARROW = 0.25;
/** A relative velocity below this fraction of the true one is rounding. */
const ROUNDING = 1e-9;

const span = ([low, high]: Pair) => high - low;
const along = (points: Pair[], axis: 0 | 1) => extent(points.map((point) => point[axis]));

export function drawPaths(pen: Pen, box: Box, scenario: Description, paths: PathsView): void {
  const isLine = scenario.domain.length === 1;
  const placed = (points: Pair[]) => (isLine ? inTime(points.map(([x]) => x)) : points);
  const line = ({ leftover }: PathView) => placed(leftover.map(({ at }) => at));
  const [straight, curved, characteristic] = [
    line(paths.straight),
    line(paths.curved),
    placed(paths.characteristic),
  ];
  const points = [...straight, ...curved, ...characteristic];

  // Both paths' arrows have one scale, so that they can be compared.
  const moving = [paths.straight, paths.curved].filter(({ fraction }) => fraction > ROUNDING);
  const longest = Math.max(
    ...moving.flatMap(({ leftover }) => leftover.map(({ velocity }) => Math.hypot(...velocity))),
  );
  const scale = (ARROW * Math.max(span(along(points, 0)), isLine ? 0 : span(along(points, 1)))) / longest;
  const arrows = moving.flatMap((path) =>
    line(path).flatMap(([x, y], index): [Pair, Pair][] => {
      const [a = 0, b = 0] = path.leftover[index]?.velocity ?? [];
      return index % 2
        ? []
        : [
            [
              [x, y],
              [x + scale * a, y + scale * b],
            ],
          ];
    }),
  );

  const area = plotArea(pen.fontSize, box, 2, 4.2);
  const all = [...points, ...arrows.flat()];
  const axes = isLine ? new Axes(area, padded(along(all, 0), 0.08), [0, 1]) : trueToShape(area, all);
  pen.stroke(axes.pixels([curved]), CURVED);
  pen.stroke(axes.pixels([straight]), STRAIGHT);
  pen.stroke(axes.pixels([characteristic]), CHARACTERISTIC);
  for (const [from, to] of arrows) pen.arrow(axes.pixel(from), axes.pixel(to), RELATIVE);
  if (straight[0]) pen.dot(axes.pixel(straight[0]), 4, "ink");
  const marking = isLine ? { x: "x", yTicks: stepTicks } : { ...symbols(scenario), yTicks: linearTicks };
  axes.mark(pen, { ...marking, xTicks: linearTicks });
  axes.caption(pen, [isLine ? "Paths to its left edge" : "Paths to one of its corners", ""]);
  axes.legend(pen, [
    ["straight", STRAIGHT],
    ["curved", CURVED],
    ["true", CHARACTERISTIC],
    ["relative velocity", RELATIVE],
  ]);
}

/** Axes that hold the points, with one scale in both directions. */
function trueToShape(area: Box, points: Pair[]): Axes {
  const [x, y] = [along(points, 0), along(points, 1)];
  const perPixel = 1.2 * Math.max(span(x) / area.width, span(y) / area.height) || 1 / area.width;
  const window = ([low, high]: Pair, pixels: number): Pair => [
    (low + high - perPixel * pixels) / 2,
    (low + high + perPixel * pixels) / 2,
  ];
  return new Axes(area, window(x, area.width), window(y, area.height));
}
