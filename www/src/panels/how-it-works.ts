/** The live figures of "How it works". Each is a small run of the real solver, set by the sliders under it. */

import { context, findAll, setText, whileOpen } from "../dom.ts";
import { roundedDown, scientific } from "../format.ts";
import { Job } from "../solver/job.ts";
import { type FrameRequest, release } from "../solver/protocol.ts";
import { type Box, corners } from "../stage/box.ts";
import { drawCurve } from "../stage/curve.ts";
import { solutionArea } from "../stage/layout.ts";
import { Pen } from "../stage/pen.ts";
import { drawSpaceTime } from "../stage/space-time.ts";
import { drawUpstreamCell } from "../stage/upstream.ts";
import type { Laboratory } from "../state/laboratory.ts";
import type { Jobs } from "../worker/jobs.ts";

type Sketch = Awaited<ReturnType<Jobs["sketch"]>>;

interface Figure {
  /** Each slider adds its own key to this link. */
  link: string;
  atEnd?: boolean;
  inspect?: FrameRequest["inspect"];
  /** Gives the line under the figure. */
  draw(pen: Pen, box: Box, sketch: Sketch): string;
}

function drawWave(
  pen: Pen,
  box: Box,
  { scenario, sides: [{ picture, diagnostics }], failed }: Sketch,
): string {
  if (picture.kind === "curve") {
    drawCurve(pen, solutionArea(pen.fontSize, box, scenario, 0), scenario, { ...picture, ends: [-1.2, 1.2] });
  }
  const steps = diagnostics.steps ? `${diagnostics.steps} steps, ` : "";
  return failed
    ? `Blows up after ${diagnostics.steps} steps.`
    : `${steps}largest error ${scientific(diagnostics.errors?.linf)}`;
}

const FIGURES: Record<string, Figure> = {
  cells: { link: "preset=advection", draw: drawWave },
  limit: { link: "preset=advection&scheme=rkdg&cells=12&end_time=2*pi", atEnd: true, draw: drawWave },
  follow: {
    link: "preset=advection&velocity=1+sin(x)/3&cells=20&cfl=2",
    inspect: [2, 0],
    draw(pen, box, { inspection }) {
      if (inspection) drawSpaceTime(pen, box, inspection);
      return `Stable up to CFL ${roundedDown(inspection?.stable_cfl, 2)}`;
    },
  },
  upstream: {
    link: "preset=swirl&cells=12",
    inspect: [1.3, 0.8],
    draw(pen, box, { scenario, inspection }) {
      if (inspection) drawUpstreamCell(pen, box, scenario, inspection);
      return `The upstream cell overlaps ${inspection?.cell?.overlaps.length} grid cells`;
    },
  },
};

const STYLE = {
  subject: "solution",
  colours: "auto",
  log: false,
  contours: false,
  ripple: false,
  marks: false,
  range: null,
  so_far: null,
} as const;

function paint(element: HTMLElement, figure: Figure, sketch: Sketch): void {
  const [canvas, caption] = [element.querySelector("canvas"), element.querySelector("figcaption")];
  if (!canvas || !caption) return;
  const { width, height } = canvas.getBoundingClientRect();
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  const pen = new Pen(context(canvas), Number.parseFloat(getComputedStyle(canvas).fontSize), canvas);
  const box = { left: 0, top: 0, width, height };
  pen.context.scale(devicePixelRatio, devicePixelRatio);
  pen.fill([corners(box)], "paper");
  setText(caption, figure.draw(pen, box, sketch));
  release(sketch);
}

export function connectHowItWorks(lab: Laboratory): void {
  const elements = findAll("[data-figure]");
  const stale = new Set<HTMLElement>();
  let wake = () => {};

  function redraw(...some: HTMLElement[]): void {
    for (const element of some) stale.add(element);
    wake();
  }
  for (const element of elements) element.addEventListener("input", () => redraw(element));
  addEventListener("resize", () => redraw(...elements));

  whileOpen("how", () => {
    redraw(...elements);
    const job = new Job(async (worker) => {
      for (;;) {
        for (const element of stale) {
          stale.delete(element);
          const figure = FIGURES[element.dataset.figure ?? ""] as Figure;
          const sliders = [...element.querySelectorAll("input")];
          for (const slider of sliders)
            if (slider.nextElementSibling) setText(slider.nextElementSibling, slider.value);
          const link = [figure.link, ...sliders.map(({ name, value }) => `${name}=${value}`)].join("&");
          const request = {
            run: Math.random(),
            field: 0,
            drawn: 0,
            moving: false,
            style: STYLE,
            trace: false,
            flow: false,
          };
          const sized: FrameRequest = { ...request, size: [element.clientWidth, 1], inspect: figure.inspect };
          paint(element, figure, await worker.call("sketch", link, figure.atEnd ?? false, sized));
        }
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
    }, 1);
    void job.done.then((problem) => problem && lab.dispatch({ type: "notify", problem }));
    return () => job.cancel();
  });
}
