/** A gas or water on a line: several quantities, each with axes of its own. */

import { fieldSymbol } from "../format.ts";
import type { CurvePicture, Description, Pair } from "../solver/protocol.ts";
import { Axes, padded } from "./axes.ts";
import { type Box, inset, tiles } from "./box.ts";
import { drawPieces, SOLUTION, TRUTH } from "./curve.ts";
import type { Pen, Stroke } from "./pen.ts";
import { domainTicks, linearTicks } from "./ticks.ts";

const BED: Stroke = { colour: "gold", width: 2 };
const NAMES: Record<string, string> = { ρ: "density", vx: "velocity", p: "pressure", surface: "water" };
/** In an area lower than this many em a panel, they stand side by side. */
const MIN_HEIGHT = 6;

/** One above another they share the x axis. Water takes twice its velocity's height. */
function boxesIn(area: Box, em: number, count: number): { boxes: Box[]; isStacked: boolean } {
  if (area.height < MIN_HEIGHT * em * count && area.width > 14 * em * count) {
    const [labels, whole] = [4.6 * em, inset(area, 0, 0, 0, -4.6 * em)];
    return { boxes: tiles(whole, count, true).map((box) => inset(box, 0, 0, 0, labels)), isStacked: false };
  }
  const thirds = tiles(inset(area, -em, 0, 0, 0), 3, false).map((box) => inset(box, em, 0, 0, 0));
  const [, , last = area] = thirds;
  return { boxes: count === 3 ? thirds : [inset(area, 0, 0, last.height + em, 0), last], isStacked: true };
}

function drawWater(pen: Pen, axes: Axes, picture: CurvePicture, bed: number[]): void {
  const line = (values: number[]) => picture.x.map((x, at): Pair => [x, values[at] ?? NaN]);
  const floor = axes.x.toReversed().map((x): Pair => [x, axes.y[0]]);
  pen.fill(axes.pixels([[...line(picture.value), ...line(bed).toReversed()]]), "blue", 0.25);
  pen.fill(axes.pixels([[...line(bed), ...floor]]), "gold", 0.35);
  drawPieces(pen, axes, picture, picture.value, { ...SOLUTION, width: 2 });
  // It covers the surface on dry land.
  pen.stroke(axes.pixels([line(bed)]), { ...BED, width: 3 });
}

export function drawFluid(pen: Pen, area: Box, scenario: Description, panels: CurvePicture[]): Axes[] {
  const { boxes, isStacked } = boxesIn(area, pen.fontSize, panels.length);
  return panels.map((picture, place) => {
    const { x, value, truth, ends, shown, bed } = picture;
    const axes = new Axes(boxes[place] ?? area, scenario.domain[0] ?? [0, 1], padded(ends, 0.1));
    const hasLabels = !isStacked || place === panels.length - 1;
    const symbol = fieldSymbol(scenario, shown);
    axes.mark(pen, {
      x: hasLabels ? "x" : "",
      y: bed ? "" : symbol.replace("vx", "v"),
      xTicks: (...span) => domainTicks(...span).map((tick) => (hasLabels ? tick : { ...tick, label: "" })),
      yTicks: linearTicks,
      ruled: true,
    });
    if (bed) drawWater(pen, axes, picture, bed);
    else drawPieces(pen, axes, picture, value, SOLUTION);
    if (truth) pen.stroke([x.map((at, index) => axes.pixel([at, truth[index] ?? NaN]))], TRUTH);

    const legend: [string, Stroke][] = [
      [(isStacked && !bed ? "computed" : NAMES[symbol]) ?? symbol, SOLUTION],
    ];
    if (bed) legend.push(["bed", BED]);
    if (truth && place === 0) legend.push(["exact", TRUTH]);
    if (place === 0 || !isStacked) axes.legend(pen, legend);
    return axes;
  });
}
