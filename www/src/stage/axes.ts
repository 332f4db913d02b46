/** A box on the canvas that stands for a rectangle of data. */

import type { Pair } from "../solver/protocol.ts";
import { type Box, corners, inset } from "./box.ts";
import type { Pen, Stroke } from "./pen.ts";
import { domainTicks, type Tick } from "./ticks.ts";

export type Ticker = (ends: Pair, most: number) => Tick[];

export interface Marking {
  x: string;
  y?: string;
  xTicks?: Ticker;
  yTicks?: Ticker;
  /** Rule the box at the vertical axis's ticks. */
  ruled?: boolean;
}

export function padded([low, high]: Pair, share: number): Pair {
  const flat = high - low <= 1e-9 * Math.abs(high);
  const margin = flat ? Math.abs(high) / 2 || 1 : (high - low) * share;
  return [low - margin, high + margin];
}

export function extent(values: number[]): Pair {
  return values.reduce<Pair>(
    ([low, high], value) => [Math.min(low, value), Math.max(high, value)],
    [Infinity, -Infinity],
  );
}

export class Axes {
  constructor(
    readonly box: Box,
    readonly x: Pair,
    readonly y: Pair,
  ) {}

  readonly pixel = ([x, y]: Pair): Pair => [
    this.box.left + (this.box.width * (x - this.x[0])) / (this.x[1] - this.x[0]),
    this.box.top + (this.box.height * (this.y[1] - y)) / (this.y[1] - this.y[0]),
  ];

  /** The data under a pixel, or undefined outside the box. */
  point([x, y]: Pair): Pair | undefined {
    const across = (x - this.box.left) / this.box.width;
    const down = (y - this.box.top) / this.box.height;
    if (across < 0 || across > 1 || down < 0 || down > 1) return undefined;
    return [this.x[0] + across * (this.x[1] - this.x[0]), this.y[1] - down * (this.y[1] - this.y[0])];
  }

  pixels(lines: Pair[][]): Pair[][] {
    return lines.map((line) => line.map(this.pixel));
  }

  mark(pen: Pen, { x, y, xTicks = domainTicks, yTicks = domainTicks, ruled }: Marking): void {
    const { left, top, width, height } = this.box;
    const em = pen.fontSize;
    const bottom = top + height;
    const line: Stroke = { colour: "muted", alpha: 0.6 };
    for (const { value, label } of xTicks(this.x, width / (3.4 * em))) {
      const [at] = this.pixel([value, 0]);
      pen.line([at, bottom], [at, bottom + 4], line);
      pen.text(label, [at, bottom + em]);
    }
    const ticks = yTicks(this.y, height / (1.7 * em));
    for (const { value, label } of ticks) {
      const [, at] = this.pixel([0, value]);
      pen.line([left - (label ? 4 : 2), at], [left, at], line);
      if (ruled && label) pen.line([left, at], [left + width, at], { colour: "rule" });
      pen.text(label, [left - 7, at], { align: "right", room: 4 * em });
    }
    pen.stroke([corners(inset(this.box, -0.5, -0.5, -0.5, -0.5))], line, true);
    pen.text(x, [left + width / 2, bottom + 2.3 * em], {
      colour: "ink",
      font: x.length === 1 ? "symbol" : "plain",
    });
    const widest = Math.max(0, ...ticks.map(({ label }) => pen.measure(label)));
    const beside = Math.max(0.5 * em, left - 7 - widest - 0.9 * em);
    if (y) pen.text(y, [beside, top + height / 2], { colour: "ink", font: "symbol" });
  }

  /** Lines of text above the box, the first in bold. */
  caption(pen: Pen, lines: string[]): void {
    lines.forEach((text, index) => {
      const at: Pair = [this.box.left, this.box.top - (1.5 * (lines.length - index) - 0.5) * pen.fontSize];
      const room = this.box.width + pen.fontSize;
      pen.text(text, at, { align: "left", room, ...(index ? {} : { colour: "ink", font: "bold" }) });
    });
  }

  /** A row of line samples with their names, just above the box. */
  legend(pen: Pen, entries: [name: string, stroke: Stroke][]): void {
    const widths = entries.map(([name]) => pen.measure(name));
    const chrome = 30 * entries.length;
    const squeeze = Math.min(
      1,
      (this.box.width + pen.fontSize) / widths.reduce((sum, width) => sum + width, chrome),
    );
    const y = this.box.top - pen.fontSize;
    let x = this.box.left;
    entries.forEach(([name, stroke], index) => {
      const width = (widths[index] ?? 0) * squeeze;
      if (stroke.marker !== "ring") pen.line([x, y], [x + 16 * squeeze, y], stroke);
      if (stroke.marker) pen.dot([x + 8 * squeeze, y], 4.5, stroke.colour, stroke.marker === "ring");
      pen.text(name, [x + 20 * squeeze, y], { align: "left", room: width });
      x += width + 30 * squeeze;
    });
  }
}
