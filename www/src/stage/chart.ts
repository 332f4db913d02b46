/** Line charts, on linear or logarithmic axes. */

import { rounded } from "../format.ts";
import type { Pair } from "../solver/protocol.ts";
import { Axes, extent, padded } from "./axes.ts";
import { type Box, corners, plotArea } from "./box.ts";
import type { Colour, Pen, Stroke } from "./pen.ts";
import { fitRate } from "./rate.ts";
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
  /** The time of the picture beside the chart. */
  now?: number;
  /** A rate can be fitted to the first series, and is if there is a span. */
  fit?: { span: Pair | undefined };
  /** A click runs the wave whose number lies under it. */
  runsWaves?: boolean;
  /** Shown while there is nothing to draw. */
  empty?: string;
}

export interface DrawnChart {
  chart: Chart;
  axes: Axes;
}

const plotted = ({ logX, logY }: Chart, [x, y]: Pair): Pair => [
  logX ? Math.log10(x) : x,
  logY ? Math.log10(y) : y,
];

export function rateOf({ fit, series }: Chart) {
  return fit?.span && series[0] && fitRate(series[0].points, fit.span);
}

export function drawChart(pen: Pen, box: Box, chart: Chart): DrawnChart {
  const { logX, logY, marks = [], reach = [] } = chart;
  const across = (x: number) => plotted(chart, [x, 1])[0];
  const lines = chart.series.map(({ points }) =>
    points.map((point) => plotted(chart, point)).filter((point) => point.every(Number.isFinite)),
  );
  const ends = (values: number[], margin: number): Pair =>
    values.length ? padded(extent(values), margin) : [0, 1];
  const points = lines.flat();
  const xs = [...points.map(([x]) => x), ...[...reach, ...marks.flatMap(({ at }) => at)].map(across)];
  const ys = points.map(([, y]) => y);
  const axes = new Axes(plotArea(pen.fontSize, box, 2, 4.8), ends(xs, logX ? 0.08 : 0), ends(ys, 0.08));
  const upright = (x: number) => axes.y.map((end) => axes.pixel([across(x), end]));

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
  for (const { at, stroke } of marks) pen.stroke(at.map(upright), stroke);
  if (chart.now !== undefined)
    pen.stroke([upright(chart.now)], { colour: "muted", alpha: 0.7, dash: [2, 3] });
  chart.series.forEach(({ stroke }, index) => {
    const line = (lines[index] ?? []).map(axes.pixel);
    const ring = stroke.marker === "ring";
    if (!ring) pen.stroke([line], stroke);
    if (stroke.marker)
      for (const point of line) pen.dot(point, ring ? 8 : line.length > 9 ? 2.5 : 4, stroke.colour, ring);
  });
  if (!points.length && chart.empty) {
    const { left, top, width, height } = axes.box;
    pen.text(chart.empty, [left + width / 2, top + height / 2], { room: 0.95 * width });
  }
  pen.within(axes.box, () => drawFit(pen, { chart, axes }));
  return { chart, axes };
}

function drawFit(pen: Pen, { chart, axes }: DrawnChart): void {
  const span = chart.fit?.span;
  if (!span) return;
  const [[left], [right]] = [axes.pixel([span[0], 0]), axes.pixel([span[1], 0])];
  pen.fill([corners({ ...axes.box, left, width: right - left })], "purple", 0.1);
  const fitted = rateOf(chart);
  if (!fitted) return;
  // The rate is that of the quantity's size, and is drawn on the side of zero where it mostly lies.
  const within = chart.series[0]?.points.filter(([time]) => time >= span[0] && time <= span[1]) ?? [];
  const sign = within.reduce((sum, [, value]) => sum + value, 0) < 0 ? -1 : 1;
  const pixel = ([time, log]: Pair) => axes.pixel(plotted(chart, [time, sign * Math.exp(log)]));
  const times = Array.from({ length: 33 }, (_, part) => span[0] + (part * (span[1] - span[0])) / 32);
  const line = times.map((time) => pixel([time, fitted.offset + fitted.rate * time]));
  pen.stroke([line], { colour: "purple", width: 2, dash: [6, 4] });
  if (fitted.ofPeaks) for (const peak of fitted.through) pen.dot(pixel(peak), 3, "purple");
  const { left: start, top, width } = axes.box;
  const corner: Pair = [fitted.rate < 0 ? start + width : start, top + pen.fontSize / 2];
  pen.card(
    [[`rate ${rounded(fitted.rate)}${fitted.ofPeaks ? ", of the peaks" : ""}`, "purple"]],
    corner,
    axes.box,
  );
}

/** Marks the points nearest to a place along the horizontal axis, and gives their values as text. */
export function drawValues(pen: Pen, { chart, axes }: DrawnChart, x: number): string {
  const gap = (point: Pair) => Math.abs(plotted(chart, point)[0] - x);
  const all = chart.series.flatMap(({ points }) => points);
  if (!all.length) return "";
  const nearest = all.reduce((best, point) => (gap(point) < gap(best) ? point : best));
  const [at] = axes.pixel(plotted(chart, nearest));
  const { top, height } = axes.box;
  pen.line([at, top], [at, top + height], { colour: "ink", alpha: 0.5 });
  const lines: [string, Colour][] = [[`${chart.xLabel} = ${rounded(nearest[0], 4)}`, "ink"]];
  for (const { name, points, stroke } of chart.series) {
    const point = points.find(([along]) => along === nearest[0]);
    if (!point) continue;
    pen.dot(axes.pixel(plotted(chart, point)), 4, stroke.colour);
    lines.push([`${name} = ${rounded(point[1], 4)}`, stroke.colour]);
  }
  pen.card(lines, [at, top + height], axes.box);
  return lines.map(([text]) => text).join(", ");
}
