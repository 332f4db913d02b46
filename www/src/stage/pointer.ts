/** Mouse, touch and keys on the canvas: reading a value, pinning a probe, the brush, the choice of a cell, and reading the charts. */

import { find, setOutputs } from "../dom.ts";
import { NONE, rounded, symbols } from "../format.ts";
import type { Pair } from "../solver/protocol.ts";
import type { Laboratory } from "../state/laboratory.ts";
import { paints } from "../state/view.ts";
import { runWave } from "../state/waves.ts";
import type { Axes } from "./axes.ts";
import { BrushStroke } from "./brush.ts";
import type { Stage } from "./stage.ts";

/** An arrow key moves the cursor by this share of the picture. */
const KEY_STEP = 1 / 40;
const ARROWS: Record<string, Pair> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};
/** A shorter drag on a chart, in pixels, is a click. */
const SHORTEST_SPAN = 6;

const clamped = (value: number, [low, high]: Pair) => Math.min(high, Math.max(low, value));

export const usualPointer = () => (matchMedia("(pointer: coarse)").matches ? "touch" : "mouse");

export function connectPointer(lab: Laboratory, stage: Stage): void {
  const { canvas } = stage;
  let probed: { side: number; point: Pair } | undefined;
  let probing: "idle" | "asked" | "outdated" = "idle";
  /** What the drag under way does with each new pixel. */
  let drag: ((pixel: Pair, event: PointerEvent) => void) | undefined;
  const pinButton = find("#pin");
  const isPinning = () => pinButton.ariaPressed === "true" && lab.state.view.mode === "explore";

  function setPinning(isOn: boolean): void {
    pinButton.ariaPressed = String(isOn);
    void probe();
  }

  function pin(point: Pair): void {
    setPinning(false);
    lab.dispatch({ type: "pin-probe", point });
  }

  function pixelOf(event: MouseEvent): Pair {
    const { left, top } = canvas.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  function hint(): string {
    const { view, frame } = lab.state;
    const picture = frame?.sides[0].picture;
    if (view.mode === "inside") return "Click a cell, or use the arrow keys.";
    if (isPinning()) return "Click the picture, or use the arrow keys and Enter.";
    if (stage.scene.charts.some(({ chart }) => chart.fit)) return "Drag across the first plot to fit a rate.";
    if (picture?.kind === "field" && picture.marks.some(Boolean))
      return "▲ ▼ mark values outside the data's range.";
    return paints(view, usualPointer()) ? "Drag on the picture to paint." : "";
  }

  /** One question at a time goes to the viewer, however fast the pointer moves. */
  async function probe(): Promise<void> {
    const { scenario, view, frame } = lab.state;
    if (!probed || !scenario || !frame) return setOutputs({ probe: stage.hovered || hint() });
    if (probing !== "idle") {
      probing = "outdated";
      return;
    }
    const { side, point } = probed;
    probing = "asked";
    // Racers on a line share their plot.
    const sides = scenario.domain.length === 1 ? [...frame.sides.keys()] : [side];
    const found = await lab.read((viewer) =>
      Promise.all(sides.map((one) => viewer.call("probe", one, point, view.show === "error"))),
    );
    const again = probing !== "asked";
    probing = "idle";
    const { x, y, unknown } = symbols(scenario, lab.state.frame?.drawn);
    const parts = scenario.domain.map((_, axis) => `${axis ? y : x} = ${rounded(point[axis], 4)}`);
    parts.push(`${unknown} = ${found?.map((one) => rounded(one?.value, 4)).join(" | ") ?? NONE}`);
    if (found?.[0]?.error !== undefined)
      parts.push(`error = ${found.map((one) => rounded(one?.error)).join(" | ")}`);
    if (probed) setOutputs({ probe: parts.join(", ") });
    if (again) await probe();
  }

  function point(pixel: Pair | undefined): void {
    const hits = stage.scene.pictures.map(({ side, axes }) => ({ side, point: pixel && axes.point(pixel) }));
    probed = hits.find((hit): hit is NonNullable<typeof probed> => hit.point !== undefined);
    const hover = pixel && stage.scene.charts.some(({ axes }) => axes.point(pixel)) ? pixel : undefined;
    if (hover || stage.hover) {
      stage.hover = hover;
      stage.draw();
    }
    void probe();
  }

  function choose(at: Pair | undefined): void {
    const coordinates = at?.slice(0, lab.state.scenario?.domain.length).map((value) => rounded(value, 5));
    if (coordinates) lab.dispatch({ type: "view", changes: { point: coordinates.join(",") } });
  }

  function painting(axes: Axes): typeof drag {
    const stroke = new BrushStroke(axes);
    return (pixel, { shiftKey }) => {
      const dabs = stroke.reach(pixel, lab.state, shiftKey);
      if (dabs.length) lab.dispatch({ type: "paint", dabs, gesture: stroke });
    };
  }

  function fitting({ box, x }: Axes, [start]: Pair): typeof drag {
    const time = (pixel: number) =>
      rounded(clamped(x[0] + ((pixel - box.left) / box.width) * (x[1] - x[0]), x));
    return ([end], { type, pointerType }) => {
      const [from, to] = [time(Math.min(start, end)), time(Math.max(start, end))];
      const isSpan = Math.abs(end - start) >= SHORTEST_SPAN && from !== to;
      // A finger touches the chart to read it, or on its way down the page.
      if (isSpan || (type === "pointerdown" && pointerType !== "touch")) {
        lab.dispatch({ type: "view", changes: { fit: isSpan ? `${from},${to}` : "" } });
      }
    };
  }

  function dragFrom(pixel: Pair, pointerType: string): typeof drag {
    const { view } = lab.state;
    const chart = stage.scene.charts.find(({ chart, axes }) => chart.fit && axes.point(pixel));
    const axes = stage.scene.pictures[0]?.axes;
    if (chart) return fitting(chart.axes, pixel);
    const point = axes?.point(pixel);
    if (!axes || !point) return undefined;
    if (isPinning()) return void pin(point);
    if (view.mode === "inside") return (to) => choose(axes.point(to));
    return paints(view, pointerType) ? painting(axes) : undefined;
  }

  function follow(event: PointerEvent): void {
    point(pixelOf(event));
    if (canvas.hasPointerCapture(event.pointerId)) drag?.(pixelOf(event), event);
  }

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    drag = dragFrom(pixelOf(event), event.pointerType);
    follow(event);
  });
  canvas.addEventListener("pointermove", follow);
  canvas.addEventListener("click", (event) => {
    const { scenario, view } = lab.state;
    const [at] = stage.scene.charts.flatMap(
      ({ chart, axes }) => (chart.runsWaves && axes.point(pixelOf(event))) || [],
    );
    if (scenario && at !== undefined) lab.dispatch(runWave(scenario, view, at));
  });
  // What a finger has touched stays readable after it lifts.
  canvas.addEventListener("pointerleave", ({ pointerType }) => pointerType === "touch" || point(undefined));
  canvas.addEventListener("blur", () => {
    if (!stage.cursor) return;
    stage.cursor = undefined;
    stage.draw();
    point(undefined);
  });
  canvas.addEventListener("keydown", (event) => {
    const [arrow, axes] = [ARROWS[event.key], stage.scene.pictures[0]?.axes];
    if (event.key === "Enter" && stage.cursor && isPinning()) pin(stage.cursor);
    if (event.key === "Escape") setPinning(false);
    if (!arrow || !axes) return;
    event.preventDefault();
    const from = stage.cursor ?? lab.state.frame?.inspection?.point;
    const moved = (axis: 0 | 1, [low, high]: Pair) =>
      clamped((from?.[axis] ?? (low + high) / 2) + arrow[axis] * KEY_STEP * (high - low), [low, high]);
    stage.cursor = [moved(0, axes.x), moved(1, axes.y)];
    probed = { side: 0, point: stage.cursor };
    void probe();
    if (lab.state.view.mode === "inside") choose(stage.cursor);
    else stage.draw();
  });
  pinButton.addEventListener("click", () => {
    setPinning(!isPinning());
    if (isPinning()) canvas.focus();
  });

  lab.watch(["frame", "view"], () => void probe());
}
