/** The one canvas, on which everything that a view draws is drawn. */

import { context, find, setOutputs } from "../dom.ts";
import { rounded } from "../format.ts";
import type { Pair } from "../solver/protocol.ts";
import type { Laboratory } from "../state/laboratory.ts";
import { corners } from "./box.ts";
import { drawValues, rateOf } from "./chart.ts";
import { Pen } from "./pen.ts";
import { drawScene, type Scene } from "./scene.ts";

/** No event tells of every change of pixel ratio, as when a window is dragged onto the projector. */
const RATIO_CHECK_MS = 250;

export class Stage {
  readonly canvas = find<HTMLCanvasElement>("#picture");
  scene: Scene = { pictures: [], charts: [], words: [] };
  /** The keyboard's pointer, in the domain. */
  cursor: Pair | undefined;
  /** The pixel of a chart that is being read, and the values there as last drawn. */
  hover: Pair | undefined;
  hovered = "";
  private readonly label = this.canvas.getAttribute("aria-label");

  constructor(private readonly lab: Laboratory) {
    new ResizeObserver(() => this.measure()).observe(this.canvas);
    setInterval(() => devicePixelRatio === lab.state.screen.ratio || this.measure(), RATIO_CHECK_MS);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.draw());
    lab.watch(["frame", "series", "view", "screen", "study", "traced", "tracing", "drawing"], () =>
      this.draw(),
    );
  }

  draw(): void {
    const { canvas } = this;
    const { state } = this.lab;
    const { scenario, frame, screen } = state;
    if (!scenario || !frame) return;
    const [width = 1, height = 1] = [screen.width, screen.height].map((side) =>
      Math.round(side * screen.ratio),
    );
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const pen = new Pen(context(canvas), screen.em, canvas);
    const whole = { left: 0, top: 0, ...screen };
    pen.context.setTransform(width / whole.width, 0, 0, height / whole.height, 0, 0);
    pen.fill([corners(whole)], "paper");
    this.scene = drawScene(pen, whole, state, scenario, frame);
    this.drawPointers(pen);

    const label = [...this.scene.words, this.label].join(". ");
    if (canvas.getAttribute("aria-label") !== label) canvas.setAttribute("aria-label", label);
    setOutputs({ rate: rounded(this.scene.charts.map(({ chart }) => rateOf(chart)).find(Boolean)?.rate) });
  }

  private drawPointers(pen: Pen): void {
    const at = this.cursor && this.scene.pictures[0]?.axes.pixel(this.cursor);
    if (at) {
      pen.dot(at, 6, "black");
      pen.dot(at, 4, "white");
    }
    this.hovered = "";
    for (const drawn of this.scene.charts) {
      const point = this.hover && drawn.axes.point(this.hover);
      if (point) this.hovered = drawValues(pen, drawn, point[0]);
    }
  }

  private measure(): void {
    const { width, height } = this.canvas.getBoundingClientRect();
    const em = Number.parseFloat(getComputedStyle(this.canvas).fontSize);
    const screen = { width: Math.max(1, width), height: Math.max(1, height), em, ratio: devicePixelRatio };
    this.lab.dispatch({ type: "resize", screen });
  }
}
