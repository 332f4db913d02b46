/** Where each part of a view goes on the canvas, and so what the viewer is asked to draw. */

import type { Description, FrameRequest, Pair } from "../solver/protocol.ts";
import { drawnPlace, panelsOf, shownPlace } from "../state/fields.ts";
import { plotsMeasurements, showsDiagram } from "../state/measuring.ts";
import { rivalsOf } from "../state/racers.ts";
import type { State } from "../state/state.ts";
import { readPoint, readSpan, type View } from "../state/view.ts";
import { studiesWaves, waveCfl } from "../state/waves.ts";
import { type Box, fitted, grid, inset, plotArea, split, tiles } from "./box.ts";

/** What Explore can show beside the solution. */
export type Extra = "diagram" | "measurements" | "error-curve" | "error-history" | "watched" | "invariants";

export interface Layout {
  /** Where each side's solution is drawn. Racers on a line share one area. */
  areas: [Box, ...Box[]];
  /** What a colour bar stands beside, if the pictures share one and go without axes. */
  sharedBar?: Box;
  /** Inside a step: the diagram or the close-up. */
  detail?: Box;
  extras: [Extra, Box][];
}

function extrasOf(scenario: Description, view: View): Extra[] {
  const [{ domain }, { mode, show, plots }] = [scenario, view];
  if (mode !== "explore") return [];
  const errors: Extra[] = domain.length === 1 ? ["error-curve", "error-history"] : ["error-history"];
  const wanted: Extra[] = [...(show === "error" ? errors : [])];
  if (showsDiagram(scenario, view)) wanted.push("diagram");
  if (plotsMeasurements(scenario, view)) wanted.push("measurements");
  if (plots === "true") wanted.push("watched", "invariants");
  return wanted.slice(0, 3);
}

/** How many pictures' height a narrow screen needs, on which the panels are stacked. */
export function stackedPanels(scenario: Description | undefined, view: View): number {
  if (!scenario) return 1;
  const line = scenario.domain.length === 1;
  if (view.mode === "race") return line || rivalsOf(view).length > 1 ? 1.15 : 2;
  if (view.mode === "inside") return line ? 2 : 3;
  return studiesWaves(view)
    ? 1.5
    : (panelsOf(scenario, view) ? 1.4 : 1) + 0.75 * extrasOf(scenario, view).length;
}

/** A picture's width over its height. Space keeps its proportions, within reason; phase space has none. */
function aspect({ model, domain: [x, y] }: Description, box: Box): number {
  const clamped = (ratio: number, low: number, high: number) => Math.min(Math.max(ratio, low), high);
  if (!x || !y) return Math.max(box.width / box.height, 1.2);
  if (model === "vlasov-poisson") return clamped(box.width / box.height, 1, 1.8);
  return clamped((x[1] - x[0]) / (y[1] - y[0]), 1 / 3, 3);
}

/** Where the solution goes within `box`, below `lines` of caption. */
export function solutionArea(em: number, box: Box, scenario: Description, lines: number): Box {
  const area =
    scenario.domain.length === 1 ? plotArea(em, box, lines + 1, 4.4) : plotArea(em, box, lines, 3.6, 5.4);
  const mayStack = scenario.variables.length > 0 && scenario.domain.length === 1;
  return mayStack ? area : fitted(area, aspect(scenario, area));
}

/** The columns of the legend over a plot that racers share. */
export const legendColumns = (em: number, whole: Box) => (whole.width > 48 * em ? 2 : 1);

/** Three or four 2D pictures, packed under a line of caption each. They have no axes, and share a colour bar. */
function crowded(whole: Box, em: number, scenario: Description, count: number): Layout {
  const room = inset(whole, 0, 5.6 * em, 2.9 * em, 0);
  const picture = (cell: Box) => {
    const box = inset(cell, 2 * em, 0, 0, 0.6 * em);
    return fitted(box, aspect(scenario, box));
  };
  const first = (columns: number) => picture(grid(room, count, columns)[0] ?? room);
  const columns = [1, 2, count].reduce((best, one) => (first(one).width > first(best).width ? one : best));
  const width = columns * (first(columns).width + 0.6 * em);
  const height = Math.ceil(count / columns) * (first(columns).height + 2 * em);
  const block = fitted(room, width / height);
  return {
    areas: grid(block, count, columns).map(picture) as Layout["areas"],
    sharedBar: inset(block, 2 * em, 0, 0, 0),
    extras: [],
  };
}

export function layOut(whole: Box, em: number, scenario: Description, view: View): Layout {
  const line = scenario.domain.length === 1;
  const area = (box: Box, lines: number) => solutionArea(em, box, scenario, lines);
  // Panels go side by side or one above the other, whichever leaves the picture larger.
  const sizeIf = (across: boolean) => {
    const { width, height } = area(split(whole, across)[0], 1);
    return width * height;
  };
  const across = !line && sizeIf(true) >= 0.9 * sizeIf(false);
  if (view.mode === "race") {
    const racers = rivalsOf(view).length + 1;
    if (line) return { areas: [area(whole, Math.ceil(racers / legendColumns(em, whole)))], extras: [] };
    if (racers > 2) return crowded(whole, em, scenario, racers);
    const [left, right] = split(whole, across);
    return { areas: [area(left, 2), area(right, 2)], extras: [] };
  }
  if (view.mode === "inside") {
    // The close-up is square, so it needs the height even beside a wide picture.
    const isFlat = whole.width > 2.2 * whole.height;
    const [first, second] = split(
      whole,
      line ? isFlat : whole.width > whole.height,
      isFlat && !line ? 0.36 : line ? (isFlat ? 0.68 : 0.58) : whole.height > 1.8 * whole.width ? 0.36 : 0.56,
    );
    return { areas: [line ? area(second, 0) : area(first, 1)], detail: line ? first : second, extras: [] };
  }
  const extras = extrasOf(scenario, view);
  const lines = view.show === "solution" || line ? 0 : 1;
  if (!extras.length) return { areas: [area(whole, lines)], extras: [] };
  const stacked = whole.width < 40 * em;
  // On a phone held sideways, there is no height to share.
  const isShort = !stacked && whole.height < 30 * em;
  const [first, rest] = split(
    whole,
    across || isShort,
    isShort
      ? 1.4 / (1.4 + extras.length)
      : stacked && !across
        ? 1 / (1 + 0.75 * extras.length)
        : line
          ? 0.5
          : 0.6,
  );
  const boxes = tiles(rest, extras.length, isShort || (!across && !stacked));
  // A lone chart beside the picture would be a tall strip.
  const shaped = (box: Box) => (box.height > box.width && !isShort ? fitted(box, 1) : box);
  // A curve lines up with its x–t diagram, which has a colour bar beside it.
  const isOverDiagram = extras.includes("diagram") && !isShort && (stacked || extras.length === 1);
  return {
    areas: [area(isOverDiagram ? inset(first, 0, 4.2 * em, 0, 0) : first, lines)],
    extras: extras.map((extra, at) => [extra, shaped(boxes[at] ?? rest)]),
  };
}

/** What the viewer must draw for the state, on its own screen or on another. */
export function frameRequest(
  state: State,
  moving: boolean,
  soFar: Pair | null,
  screen = state.screen,
): FrameRequest | undefined {
  const { scenario, view, run, frame, traced } = state;
  if (!scenario) return undefined;
  const [{ width, height }] = layOut({ left: 0, top: 0, ...screen }, screen.em, scenario, view).areas;
  // Off the centre, where symmetric flows stand still.
  const [[left, right] = [0, 0], [bottom, top] = [0, 0]] = scenario.domain;
  const somewhere: Pair = [left + 0.64 * (right - left), bottom + 0.66 * (top - bottom)];
  const subject = view.mode === "inside" ? "solution" : view.show;
  const line = scenario.domain.length === 1;
  return {
    run,
    field: shownPlace(scenario, view),
    drawn: drawnPlace(scenario, view),
    panels: panelsOf(scenario, view),
    size: [Math.ceil(width * screen.ratio), Math.ceil(height * screen.ratio)],
    moving,
    waveCfl: studiesWaves(view) ? waveCfl(scenario, view) : undefined,
    style: {
      subject,
      colours: view.colours,
      log: view.log === "true",
      contours: view.contours === "true",
      ripple: view.ripple === "true",
      marks: view.marks === "true",
      range: (subject !== "error" && readSpan(view.range)) || null,
      so_far: line ? null : soFar,
    },
    trace:
      line &&
      (subject !== "solution" ||
        (!moving && (view.mode === "race" || traced.has(frame?.moment.index ?? -1)))),
    flow: !line && (view.streamlines === "true" || view.arrows === "true"),
    tracers:
      !line && view.tracers === "true"
        ? [0, 2].map((side) => scenario.fields[0]?.sides[side] === "periodic")
        : undefined,
    mesh: view.mesh === "true",
    inspect: view.mode === "inside" ? (readPoint(view.point) ?? somewhere) : undefined,
  };
}
