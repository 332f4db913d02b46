/** Line charts, on linear or logarithmic axes. */

import { rounded } from "../format.ts";
import type { Pair } from "../solver/protocol.ts";
import { Axes, extent, padded, plotArea } from "./axes.ts";
import type { Box, Pen, Stroke } from "./pen.ts";
import { linearTicks, logTicks } from "./ticks.ts";

export interface Series {
  name: string;
  points: Pair[];
  stroke: Stroke;
}

export interface Chart {
  title: string;
  xLabel: string;
  logX?: boolean;
  logY?: boolean;
  /** The horizontal axis covers at least these values. A logarithmic one is marked at them. */
  reach?: number[];
  series: Series[];
  /** Vertical lines. */
  marks?: { name: string; at: number[]; stroke: Stroke }[];
}

export function drawChart(pen: Pen, box: Box, chart: Chart): void {
  const { logX, logY, marks = [], reach = [] } = chart;
  const across = (x: number) => (logX ? Math.log10(x) : x);
  const lines = chart.series.map(({ points }) =>
    points
      .map(([x, y]): Pair => [across(x), logY ? Math.log10(y) : y])
      .filter((point) => point.every(Number.isFinite)),
  );
  const ends = (values: number[], margin: number): Pair =>
    values.length ? padded(extent(values), margin) : [0, 1];
  const points = lines.flat();
  const xs = [...points.map(([x]) => x), ...[...reach, ...marks.flatMap(({ at }) => at)].map(across)];
  const axes = new Axes(
    plotArea(pen, box, 2, 4.8),
    ends(xs, logX ? 0.08 : 0),
    ends(
      points.map(([, y]) => y),
      0.08,
    ),
  );

  const ticker = (log: boolean | undefined) => (log ? logTicks : linearTicks);
  axes.mark(pen, {
    x: chart.xLabel,
    xTicks:
      logX && reach.length ? () => reach.map((x) => ({ value: across(x), label: rounded(x) })) : ticker(logX),
    yTicks: points.length ? ticker(logY) : () => [],
    ruled: true,
  });
  axes.caption(pen, [chart.title, ""]);
  axes.legend(
    pen,
    [...chart.series, ...marks].map(({ name, stroke }) => [name, stroke]),
  );
  for (const { at, stroke } of marks) {
    pen.stroke(axes.pixels(at.map((x) => axes.y.map((end): Pair => [across(x), end]))), stroke);
  }
  chart.series.forEach(({ stroke }, index) => {
    const line = (lines[index] ?? []).map(axes.pixel);
    const ring = stroke.marker === "ring";
    if (!ring) pen.stroke([line], stroke);
    if (stroke.marker) for (const point of line) pen.dot(point, ring ? 8 : 4, stroke.colour, ring);
  });
}
