/** Draws a whole view, on the screen's canvas or on one for a file. */

import { MEASURABLE_SECONDS, methodTitle, rounded, schemeTitle, scientific, symbols } from "../format.ts";
import type { Description, FieldPicture, Frame, Inspection, Side, Sides } from "../solver/protocol.ts";
import { errorsOf, type State } from "../state/state.ts";
import type { View } from "../state/view.ts";
import { type Axes, extent } from "./axes.ts";
import { type Box, corners, plotArea, split, tiles } from "./box.ts";
import { type DrawnChart, drawChart } from "./chart.ts";
import { drawCurve, drawErrorCurve } from "./curve.ts";
import { DIAGRAM_TITLE, drawDiagram } from "./diagram.ts";
import { drawColourBar, drawField, isPale, markPeak } from "./field.ts";
import { drawFlow, drawMesh, drawTracers, drawTriangles } from "./flow.ts";
import { drawFluid } from "./fluid.ts";
import { historyChart } from "./history.ts";
import { layOut, legendColumns } from "./layout.ts";
import { drawProbes } from "./measurements.ts";
import { drawPaths } from "./paths.ts";
import type { Pen } from "./pen.ts";
import { drawRacePlot, type Racer } from "./race-plot.ts";
import { drawSpaceTime } from "./space-time.ts";
import { studyChart } from "./study-chart.ts";
import { drawUpstreamCell, drawUpstreamMesh } from "./upstream.ts";
import { waveCharts } from "./wave-charts.ts";

/** What was drawn where, for the pointer. */
export interface Scene {
  /** The axes of each picture of the field, and the side that it is of. */
  pictures: { side: number; axes: Axes }[];
  charts: DrawnChart[];
  /** The captions, for those who cannot see them. */
  words: string[];
}

const ERROR_CAPTION = "Error, computed − true";

/** With `standsAlone`, the drawing also says what the page has in a table under it. */
export function drawScene(
  pen: Pen,
  whole: Box,
  state: State,
  scenario: Description,
  frame: Frame,
  standsAlone = false,
): Scene {
  const { view, rivals, study } = state;
  const scene: Scene = { pictures: [], charts: [], words: [] };
  const caption = (axes: Axes, lines: string[]) => {
    axes.caption(pen, lines);
    scene.words.push(...lines.filter(Boolean));
  };
  if (view.mode === "study") {
    const charts = view.study === "waves" ? waveCharts(frame.waves) : [studyChart(view.study, study.report)];
    const boxes = tiles(whole, charts.length, whole.width > 1.3 * whole.height);
    scene.charts.push(...charts.map((chart, at) => drawChart(pen, boxes[at] ?? whole, chart)));
    scene.words.push(...charts.map(({ title }) => title));
    return scene;
  }

  const { areas, sharedBar, detail, extras } = layOut(whole, pen.fontSize, scenario, view);
  const curves = frame.sides.flatMap(({ picture }) => (picture.kind === "curve" ? [picture] : []));
  if (curves.length > 1) {
    const racers = curves.map((picture, side): Racer => {
      const [own, hasFailed] = [rivals[side - 1] ?? scenario, Boolean(frame.moment.runs[side]?.failure)];
      const outcome = standsAlone ? ` · ${scoreOf(state, frame, side)}` : hasFailed ? " · unstable" : "";
      return { scenario: own, picture, hasFailed, name: methodTitle(own) + outcome };
    });
    const axes = drawRacePlot(pen, areas[0], racers as Sides<Racer>, {
      field: frame.drawn,
      ofErrors: view.show === "error",
      columns: legendColumns(pen.fontSize, whole),
    });
    return { ...scene, pictures: [{ side: 0, axes }], words: racers.map(({ name }) => name) };
  }
  frame.sides.forEach((shown, side) => {
    const [area = whole, own] = [areas[side], rivals[side - 1] ?? scenario];
    const score = frame.sides.length > 1 ? [methodTitle(own), scoreOf(state, frame, side)] : undefined;
    const { picture } = shown;
    let axes: Axes;
    if (picture.kind === "field") {
      axes = drawField(pen, area, own, picture, !sharedBar);
      if (!sharedBar) drawScale(pen, area, own, view, [shown], frame.drawn);
      const subject = dressField(pen, axes, own, view, shown, picture);
      const title = area.width > 22 * pen.fontSize ? methodTitle(own) : schemeTitle(own);
      caption(axes, sharedBar ? [title] : (score ?? (subject ? [subject] : [])));
    } else if (picture.panels) {
      const all = drawFluid(pen, area, own, picture.panels);
      scene.pictures.push(...all.map((axes) => ({ side, axes })));
      if (all[0]) drawProbes(pen, all[0], own);
      return;
    } else {
      axes = drawCurve(pen, area, own, picture, shown.truth === "traced");
    }
    scene.pictures.push({ side, axes });
    if (view.mode === "explore") drawProbes(pen, axes, own);
    if (detail && frame.inspection) drawStep(pen, axes, detail, own, frame.inspection);
  });
  if (sharedBar) drawScale(pen, sharedBar, scenario, view, frame.sides, frame.drawn);

  for (const [kind, box] of extras) {
    if (kind === "diagram") {
      drawDiagram(pen, box, scenario, state);
      scene.words.push(DIAGRAM_TITLE);
    } else if (kind !== "error-curve") {
      scene.charts.push(drawChart(pen, box, historyChart(kind, scenario, state)));
    } else if (curves[0]) {
      const [axes, peak] = drawErrorCurve(pen, plotArea(pen.fontSize, box, 2, 4.4), scenario, curves[0]);
      caption(axes, [ERROR_CAPTION, peak]);
      scene.pictures.push({ side: 0, axes });
    }
  }
  return scene;
}

/** The colour bar of these sides, which are on one scale. */
function drawScale(
  pen: Pen,
  beside: Box,
  scenario: Description,
  view: View,
  sides: Side[],
  field: number,
): void {
  const pictures = sides.flatMap(({ picture }) => (picture.kind === "field" ? [picture] : []));
  const [first] = pictures;
  if (!first) return;
  const { unknown } = symbols(scenario, field);
  const name = first.subject === "error" ? "error" : view.ripple === "true" ? `${unknown} − mean` : unknown;
  const mark = (end: 0 | 1) => pictures.find(({ marks }) => marks[end])?.marks[end] ?? null;
  const range = extent(sides.flatMap(({ diagnostics: { min, max } }) => [min, max]));
  drawColourBar(pen, beside, { ...first, marks: [mark(0), mark(1)] }, first.log ? `|${name}|` : name, range);
}

/** Adds the overlays. Gives the caption of a picture that is not simply the solution. */
function dressField(
  pen: Pen,
  axes: Axes,
  scenario: Description,
  view: View,
  side: Side,
  picture: FieldPicture,
): string {
  const { subject, flow } = picture;
  const [lines, arrows, onPale] = [view.streamlines === "true", view.arrows === "true", isPale(picture)];
  if (picture.edges) drawTriangles(pen, axes, picture.edges, onPale);
  else if (view.mesh === "true" && !scenario.layout) drawMesh(pen, axes.box, scenario, onPale);
  if (flow) drawFlow(pen, axes.box, scenario, flow, { lines, arrows, onPale });
  if (picture.tracers) drawTracers(pen, axes.box, picture.tracers, onPale);
  if (subject === "error") return `Error: ${markPeak(pen, axes, scenario, picture)}`;
  if (subject === "truth")
    return side.truth === "traced" ? "The true solution, traced along characteristics" : "The exact solution";
  return view.show !== "solution" && view.mode === "explore"
    ? "The computed solution: the true one is not known"
    : "";
}

function drawStep(pen: Pen, axes: Axes, detail: Box, scenario: Description, inspection: Inspection): void {
  const isPlane = scenario.domain.length === 2;
  const parts = split(detail, detail.width > (isPlane ? 1 : 1.5) * detail.height, isPlane ? 0.5 : 0.62);
  if (inspection.paths) drawPaths(pen, parts[1], scenario, inspection.paths);
  const box = inspection.paths ? parts[0] : detail;
  if (isPlane) {
    drawUpstreamMesh(pen, axes, inspection);
    drawUpstreamCell(pen, box, scenario, inspection);
    return;
  }
  const [left = 0, right = 0] = drawSpaceTime(pen, box, inspection, scenario.is_system).map(
    (x) => axes.pixel([x, 0])[0],
  );
  pen.fill([corners({ ...axes.box, left, width: right - left })], "blue", 0.25);
}

function scoreOf(state: State, { sides, moment }: Frame, side: number): string {
  const [steps, run, errors] = [sides[side]?.diagnostics.steps, moment.runs[side], errorsOf(state, side)];
  const outcome = run?.failure ? " · unstable" : errors ? ` · L∞ ${scientific(errors.linf)}` : "";
  const seconds = Number(run?.seconds) < MEASURABLE_SECONDS ? "" : ` · ${rounded(run?.seconds, 2)} s`;
  return `${steps} ${steps === 1 ? "step" : "steps"}${seconds}${outcome}`;
}
