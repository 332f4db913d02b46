/** Mouse, touch and keys on the picture: the probe, the brush and the choice of a cell. */

import { setOutputs } from "../dom.ts";
import { rounded, symbols } from "../format.ts";
import type { Laboratory } from "../laboratory.ts";
import type { Pair } from "../solver/protocol.ts";
import type { Axes } from "./axes.ts";
import type { Stage } from "./stage.ts";

/** The brush's radius, as a share of the picture's shorter side. */
const BRUSH_RADIUS = { small: 0.03, medium: 0.06, large: 0.12 };
/** One dab's height, as a share of the field's largest magnitude. */
const DAB = 0.35;
/** An arrow key moves the cursor by this share of the picture. */
const KEY_STEP = 1 / 40;
const ARROWS: Record<string, Pair> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

interface Hit {
  side: number;
  axes: Axes;
  pixel: Pair;
  point: Pair;
}

export function connectPointer(lab: Laboratory, stage: Stage): void {
  const { canvas } = stage;
  let probed: Pick<Hit, "side" | "point"> | undefined;
  let lastDab: Pair | undefined;

  function hit(event: PointerEvent): Hit | undefined {
    const { left, top } = canvas.getBoundingClientRect();
    const pixel: Pair = [event.clientX - left, event.clientY - top];
    for (const [side, axes] of stage.solutions.entries()) {
      const point = axes.point(pixel);
      if (point) return { side, axes, pixel, point };
    }
    return undefined;
  }

  function hint(): string {
    const { mode, brush } = lab.view;
    if (mode === "inside") return "Click a cell, or use the arrow keys.";
    return mode === "explore" && brush !== "off" ? "Drag on the picture to paint." : "";
  }

  function probe(): void {
    const { scenario } = lab;
    if (!probed || !scenario) {
      setOutputs({ probe: hint() });
      return;
    }
    const target = probed;
    const { x, y, unknown } = symbols(scenario);
    const place = scenario.domain.map((_, axis) => `${axis ? y : x} = ${rounded(target.point[axis], 4)}`);
    lab.peek(async (solver) => {
      const value = await solver.call("probe", target.side, target.point);
      if (probed) setOutputs({ probe: [...place, `${unknown} = ${rounded(value, 4)}`].join(", ") });
    });
  }

  function dab({ axes, pixel, point }: Hit, subtract: boolean): void {
    const { width, height } = axes.box;
    const pixels = BRUSH_RADIUS[lab.view.brush_size] * Math.min(width, height);
    if (lastDab && Math.hypot(pixel[0] - lastDab[0], pixel[1] - lastDab[1]) < 0.6 * pixels) return;
    lastDab = pixel;
    const radius: Pair = [
      (pixels / width) * (axes.x[1] - axes.x[0]),
      (pixels / height) * (axes.y[1] - axes.y[0]),
    ];
    const strength = subtract !== (lab.view.brush === "subtract") ? -DAB : DAB;
    lab.alter(async (solver) => {
      await solver.call("paint", point, radius, strength);
      if (lab.player.wanted) await solver.call("runOn");
    });
  }

  function choose(point: Pair): void {
    const coordinates = point.slice(0, lab.scenario?.domain.length);
    lab.setView({ point: coordinates.map((value) => rounded(value, 5)).join(",") });
  }

  function follow(event: PointerEvent): void {
    const found = hit(event);
    probed = found;
    probe();
    if (!found || !canvas.hasPointerCapture(event.pointerId)) return;
    if (lab.view.mode === "inside") choose(found.point);
    else if (lab.view.mode === "explore" && lab.view.brush !== "off") dab(found, event.shiftKey);
  }

  function leave(): void {
    probed = undefined;
    probe();
  }

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    lastDab = undefined;
    follow(event);
  });
  canvas.addEventListener("pointermove", follow);
  canvas.addEventListener("pointerleave", leave);
  canvas.addEventListener("blur", () => {
    if (!stage.cursor) return;
    stage.cursor = undefined;
    stage.draw();
    leave();
  });
  canvas.addEventListener("keydown", (event) => {
    const [arrow, axes] = [ARROWS[event.key], stage.solutions[0]];
    if (!arrow || !axes) return;
    event.preventDefault();
    const from = stage.cursor ?? lab.frame?.inspection?.point;
    const moved = (axis: 0 | 1, [low, high]: Pair) =>
      Math.min(
        high,
        Math.max(low, (from?.[axis] ?? (low + high) / 2) + arrow[axis] * KEY_STEP * (high - low)),
      );
    stage.cursor = [moved(0, axes.x), moved(1, axes.y)];
    probed = { side: 0, point: stage.cursor };
    probe();
    if (lab.view.mode === "inside") choose(stage.cursor);
    else stage.draw();
  });
  lab.framed.listen(probe);
}
