/** The one canvas. Everything that a view draws is on it, so a saved picture or film has it all. */

import { readPoint } from "../address.ts";
import { context, find } from "../dom.ts";
import { methodTitle, rounded, scientific } from "../format.ts";
import type { Laboratory } from "../laboratory.ts";
import type { Description, Frame, FrameRequest, Pair, Side } from "../solver/protocol.ts";
import type { Axes } from "./axes.ts";
import { type Chart, drawChart } from "./chart.ts";
import { historyCharts } from "./history.ts";
import { type Box, corners, Pen, split } from "./pen.ts";
import { aspect, drawSolution, solutionArea } from "./solution.ts";
import { drawSpaceTime } from "./space-time.ts";
import { drawUpstreamCell, drawUpstreamMesh } from "./upstream.ts";

interface Layout {
  /** Where the solution is drawn. */
  area: Box;
  /** What the view has besides. */
  rest: Box | undefined;
}

export class Stage {
  readonly canvas = find<HTMLCanvasElement>("#picture");
  /** The axes of each side's solution, as last drawn. */
  solutions: Axes[] = [];
  /** The keyboard's pointer. */
  cursor: Pair | undefined;
  /** What the study view shows. */
  study: Chart | undefined;

  constructor(private readonly lab: Laboratory) {
    lab.request = () => this.request();
    lab.framed.listen(() => this.draw());
    const redraw = () => {
      this.draw();
      lab.player.refresh();
    };
    new ResizeObserver(redraw).observe(this.canvas);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);
    // No event tells of every change of pixel ratio, as when a window is dragged onto the projector.
    let ratio = devicePixelRatio;
    setInterval(() => {
      if (ratio === devicePixelRatio) return;
      ratio = devicePixelRatio;
      redraw();
    }, 250);
  }

  draw(): void {
    const { canvas, lab } = this;
    const { scenario, frame, view } = lab;
    if (!scenario || !frame) return;
    const whole = this.whole();
    const [width, height] = [
      Math.round(whole.width * devicePixelRatio),
      Math.round(whole.height * devicePixelRatio),
    ];
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const pen = new Pen(context(canvas));
    pen.context.setTransform(width / whole.width, 0, 0, height / whole.height, 0, 0);
    pen.fill([corners(whole)], "paper");

    this.solutions = [];
    if (view.mode !== "study") this.drawRun(pen, scenario, frame);
    else if (this.study) drawChart(pen, whole, this.study);
  }

  private drawRun(pen: Pen, scenario: Description, { sides: [left, right], inspection }: Frame): void {
    const { view, rival, history } = this.lab;
    const { area, rest } = this.layout(pen, scenario);
    const axes = drawSolution(pen, area, scenario, left.picture, right ? score(scenario, left) : []);
    this.solutions.push(axes);

    if (rest && rival && right) {
      this.solutions.push(
        drawSolution(pen, solutionArea(pen, rest, rival, 2), rival, right.picture, score(rival, right)),
      );
    } else if (rest && view.mode === "explore") {
      const boxes = split(rest, rest.width > 1.4 * rest.height);
      historyCharts(scenario, history, left.endTime).forEach((chart, index) => {
        drawChart(pen, boxes[index] ?? rest, chart);
      });
    } else if (rest && inspection && left.picture.kind === "curve") {
      const [from, to] = drawSpaceTime(pen, rest, inspection);
      const [bottom, top] = axes.y;
      pen.fill(
        axes.pixels([
          [
            [from, bottom],
            [to, bottom],
            [to, top],
            [from, top],
          ],
        ]),
        "blue",
        0.25,
      );
    } else if (rest && inspection) {
      drawUpstreamMesh(pen, axes, inspection);
      if (inspection.cell) drawUpstreamCell(pen, rest, scenario, inspection.cell);
    }

    if (this.cursor) {
      pen.dot(axes.pixel(this.cursor), 6, "black");
      pen.dot(axes.pixel(this.cursor), 4, "white");
    }
  }

  private whole(): Box {
    const { width, height } = this.canvas.getBoundingClientRect();
    return { left: 0, top: 0, width: Math.max(1, width), height: Math.max(1, height) };
  }

  private layout(pen: Pen, scenario: Description): Layout {
    const { mode, plots } = this.lab.view;
    const whole = this.whole();
    const line = scenario.domain.length === 1;
    const across =
      !line && whole.width > 0.9 * whole.height * aspect(scenario, { ...whole, width: whole.width / 2 });
    const place = ([first, rest]: [Box, Box?], lines: number) => ({
      area: solutionArea(pen, first, scenario, lines),
      rest,
    });
    if (mode === "race") return place(split(whole, across), 2);
    if (mode === "inside" && line) return place(split(whole, false, 0.58).reverse() as [Box, Box], 0);
    if (mode === "inside") return place(split(whole, across, 0.56), 1);
    if (plots === "true")
      return place(split(whole, across, across ? 0.57 : whole.width < 600 ? 0.4 : 0.57), 0);
    return place([whole], 0);
  }

  private request(): FrameRequest {
    const { scenario, view } = this.lab;
    const { width, height } = scenario
      ? this.layout(new Pen(context(this.canvas)), scenario).area
      : this.whole();
    // Off the centre, where symmetric flows stand still.
    const [[left, right] = [0, 0], [bottom, top] = [0, 0]] = scenario?.domain ?? [];
    const somewhere: Pair = [left + 0.64 * (right - left), bottom + 0.66 * (top - bottom)];
    return {
      size: [width * devicePixelRatio, height * devicePixelRatio],
      style: {
        colours: view.colours,
        log: view.log === "true",
        contours: view.contours === "true",
        ripple: view.ripple === "true",
      },
      inspect: view.mode === "inside" ? (readPoint(view.point) ?? somewhere) : undefined,
    };
  }
}

function score(scenario: Description, { diagnostics: { steps, errors }, seconds, failure }: Side): string[] {
  const outcome = failure ? " · unstable" : errors ? ` · L∞ ${scientific(errors.linf)}` : "";
  return [
    methodTitle(scenario),
    `${steps} ${steps === 1 ? "step" : "steps"} · ${rounded(seconds, 2)} s${outcome}`,
  ];
}
