/** Turns a pointer's path over the solution into dabs of paint. */

import type { Dab, Pair } from "../solver/protocol.ts";
import type { State } from "../state/state.ts";
import type { Axes } from "./axes.ts";

/** The brush's radius, as a share of the picture's shorter side. */
const RADIUS = { small: 0.03, medium: 0.06, large: 0.12 };
/** One dab's height, as a share of the solution's magnitude. */
const HEIGHT = 0.35;
/** The distance between dabs, in radii. At this they add up to an even ridge. */
const SPACING = 0.6;

export class BrushStroke {
  private last: Pair | undefined;

  constructor(private readonly axes: Axes) {}

  /** The dabs from the last one up to this pixel, however far the pointer has jumped. */
  reach(pixel: Pair, { view, magnitude, history: [start] }: State, subtract: boolean): Dab[] {
    const { box, x, y } = this.axes;
    const pixels = RADIUS[view.brush_size] * Math.min(box.width, box.height);
    const radius: Pair = [(pixels / box.width) * (x[1] - x[0]), (pixels / box.height) * (y[1] - y[0])];
    const largest = magnitude || (start && Math.max(start.max, -start.min)) || 1;
    const height = (subtract !== (view.brush === "subtract") ? -HEIGHT : HEIGHT) * largest;

    const from = this.last ?? pixel;
    const gaps = Math.hypot(pixel[0] - from[0], pixel[1] - from[1]) / (SPACING * pixels);
    const along = (share: number): Pair => [
      from[0] + share * (pixel[0] - from[0]),
      from[1] + share * (pixel[1] - from[1]),
    ];
    const places = this.last
      ? Array.from({ length: Math.floor(gaps) }, (_, gap) => along((gap + 1) / gaps))
      : [pixel];
    this.last = places.at(-1) ?? this.last;
    return places.flatMap((place) => {
      const centre = this.axes.point(place);
      return centre ? [{ centre, radius, height }] : [];
    });
  }
}
