/** A 2D picture: a colour map of the solution, the truth or the error, with its colour bar. */

import { context } from "../dom.ts";
import { rounded, scientific, symbols } from "../format.ts";
import type { Description, FieldPicture, Pair } from "../solver/protocol.ts";
import { Axes } from "./axes.ts";
import { type Box, corners, inset } from "./box.ts";
import type { Pen } from "./pen.ts";
import { linearTicks, logTicks } from "./ticks.ts";

export function drawField(
  pen: Pen,
  area: Box,
  scenario: Description,
  picture: FieldPicture,
  hasAxes: boolean,
): Axes {
  const [x = [0, 1], y = [0, 1]] = scenario.domain;
  const axes = new Axes(area, x, y);
  // The picture is clear outside a shape, and no colour map has this grey.
  if (scenario.layout) pen.fill([corners(area)], "muted", 0.45);
  pen.image(picture.image, area);
  if (hasAxes) axes.mark(pen, symbols(scenario));
  return axes;
}

/** Whether the middle of the colour map is pale. */
export const isPale = ({ colours }: FieldPicture) => (colours[colours.length / 2 + 2] ?? 0) > 200;

/** Rings the largest error, and says how large it is and where. */
export function markPeak(
  pen: Pen,
  axes: Axes,
  scenario: Description,
  { peak: [x, y, value] }: FieldPicture,
): string {
  const at = axes.pixel([x, y]);
  pen.dot(at, 0.9 * pen.fontSize + 1.5, "white", true);
  pen.dot(at, 0.9 * pen.fontSize, "black", true);
  return `largest ${scientific(value)} at x = ${rounded(x)}, ${symbols(scenario).y} = ${rounded(y)}`;
}

let strip: HTMLCanvasElement | undefined;

/** `range` is the field's least and greatest value, which label the marks. */
export function drawColourBar(
  pen: Pen,
  area: Box,
  picture: Pick<FieldPicture, "ends" | "colours" | "log" | "marks">,
  name: string,
  range: Pair,
): void {
  const { ends, colours, log, marks } = picture;
  const em = pen.fontSize;
  const whole = { ...area, left: area.left + area.width + Math.round(0.7 * em), width: Math.round(0.8 * em) };
  const bar = inset(whole, marks[1] ? 2 * em : 0, 0, marks[0] ? 2 * em : 0, 0);
  const right = bar.left + bar.width;
  const highFirst = new Uint32Array(colours.slice().buffer).reverse();
  strip ??= Object.assign(document.createElement("canvas"), { width: 1, height: highFirst.length });
  context(strip).putImageData(new ImageData(new Uint8ClampedArray(highFirst.buffer), 1), 0, 0);
  pen.image(strip, bar);

  const scale = new Axes(bar, [0, 1], ends);
  for (const { value, label } of (log ? logTicks : linearTicks)(ends, bar.height / (2.6 * em))) {
    const [, y] = scale.pixel([1, value]);
    pen.line([right, y], [right + 3, y], { colour: "muted" });
    pen.text(label, [right + 5, y], { align: "left", room: 3.5 * em });
  }
  marks.forEach((mark, high) => {
    if (!mark) return;
    const tip = high ? whole.top : whole.top + whole.height;
    const base = tip + (high ? 1.2 : -1.2) * em;
    const triangle: Pair[] = [
      [bar.left - 1, base],
      [right + 1, base],
      [bar.left + bar.width / 2, tip],
    ];
    pen.fill([triangle], `rgb(${mark.slice(0, 3).join(" ")})`);
    const label = rounded(range[high]);
    pen.text(label, [right + 5, (tip + base) / 2], {
      align: "left",
      colour: "ink",
      font: "bold",
      room: 3.5 * em,
    });
  });
  const font = name.length <= 3 ? "symbol" : "plain";
  pen.text(name, [bar.left, whole.top + whole.height + 2.3 * em], {
    align: "left",
    colour: "ink",
    font,
    room: 4.6 * em,
  });
}
