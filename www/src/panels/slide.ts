/** The view as a picture for a slide: drawn afresh at a chosen size, under its title, time and method. */

import { titleOf } from "../content/presets.ts";
import { context, find } from "../dom.ts";
import { methodTitle, rounded } from "../format.ts";
import { release } from "../solver/protocol.ts";
import { corners, inset } from "../stage/box.ts";
import { frameRequest } from "../stage/layout.ts";
import { Pen } from "../stage/pen.ts";
import { drawScene } from "../stage/scene.ts";
import type { Laboratory } from "../state/laboratory.ts";

/** Every size is laid out as if this tall, so that lettering keeps its share of a slide. */
const LAYOUT = { height: 600, em: 15 };

/** False if it could not be drawn. A film's plots end at its moment. */
export async function drawSlide(
  lab: Laboratory,
  canvas: HTMLCanvasElement,
  isLight: boolean,
  isOfFilm = false,
): Promise<boolean> {
  const { width, height } = canvas;
  const history = lab.state.history.filter(
    ({ time }) => !isOfFilm || time <= Number(lab.state.frame?.moment.time),
  );
  const state = { ...lab.state, history, playing: isOfFilm };
  const { scenario, frame, view } = state;
  const { em } = LAYOUT;
  const ratio = height / LAYOUT.height;
  const whole = { left: 0, top: 0, width: width / ratio, height: LAYOUT.height };
  const body = inset(whole, 4.2 * em, em, 0.4 * em, em);
  const request = frameRequest(state, false, frame?.soFar ?? null, { ...body, em, ratio });
  const drawing =
    frame && request && (await lab.read((viewer) => viewer.call("draw", frame.moment, request)));
  if (!scenario || !frame || !drawing) return false;

  const like = find(isLight ? "#light-colours" : "#picture");
  const [pen, large] = [em, 1.5 * em].map((size) => new Pen(context(canvas), size, like)) as [Pen, Pen];
  pen.context.setTransform(ratio, 0, 0, ratio, 0, 0);
  pen.fill([corners(whole)], "paper");
  const time = view.mode === "study" ? "" : `t = ${rounded(frame.moment.time, 4)}`;
  const method = view.mode === "race" ? "" : methodTitle(scenario);
  const line = { align: "left", room: whole.width - 3 * em } as const;
  large.text(titleOf(scenario), [1.5 * em, 1.6 * em], { ...line, colour: "ink", font: "bold" });
  pen.text([time, method].filter(Boolean).join(" · "), [1.5 * em, 3.3 * em], line);
  drawScene(pen, body, state, scenario, { ...drawing, moment: frame.moment }, true);
  release(drawing);
  return true;
}
