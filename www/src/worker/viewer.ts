/** The worker that draws and measures the moments that the stepper hands out, so that the stepper need not wait. */

import { rounded, roundedDown } from "../format.ts";
import type {
  ColourBar,
  CurvePicture,
  Diagnostics,
  Drawing,
  Edit,
  FieldPicture,
  Flow,
  FrameRequest,
  Moment,
  Pair,
  Panels,
  Recording,
  Sample,
  Side,
  Sides,
} from "../solver/protocol.ts";
import { asProblem, grows } from "../solver/protocol.ts";
import { extent } from "../stage/axes.ts";
import type { Bindings, Renderer, Simulation } from "./bindings.ts";
import { type Mirror, mirrorsFor } from "./mirror.ts";
import { Tracers } from "./tracers.ts";

/** The most pixels in a picture that is about to be replaced, and in one that stays. */
const PIXELS = { moving: 300_000, still: 4_000_000 };
/** A picture that needs the true solution has at most this share of them. */
const TRUTH_SHARE = 0.25;
/** Tracing is slow, so a traced picture has as many pixels as this time allows, but never fewer than the least. */
const TRACING = { moving: 100, still: 1500, leastPixels: 64 * 64, trialSide: 16 };
/** A velocity's axis spans at least this fraction of the domain per run, or it would magnify a still fluid's rounding. */
const STILL = 1e-6;
const FLOW_POINTS = 64;
const CSV_POINTS = 1024;
const DIAGRAM_POINTS = 600;

/** The centres of `count` equal parts of each side of the domain. */
function grid({ domain }: Simulation, count: number): [Float64Array, Float64Array] {
  const centres = ([low, high]: Pair = [0, 1]) =>
    Float64Array.from({ length: count }, (_, index) => low + ((high - low) * (index + 0.5)) / count);
  return [centres(domain[0]), centres(domain[1])];
}

function flow(simulation: Simulation): Flow {
  return { points: FLOW_POINTS, velocity: simulation.velocityOnGrid(...grid(simulation, FLOW_POINTS)) };
}

function analysed(simulation: Simulation, cfl: number): Drawing["waves"] {
  try {
    const analysis = simulation.amplification(cfl);
    if (!analysis.limit) return analysis;
    // The limit is found only nearly, so a round one such as 1 may come out just under itself.
    const round = Number(rounded(analysis.limit));
    return {
      ...analysis,
      limit: grows(simulation.amplification(round))
        ? Number(roundedDown(analysis.limit * (1 - 1e-4)))
        : round,
    };
  } catch (thrown) {
    const { kind, message } = asProblem(thrown);
    if (kind !== "input") throw thrown;
    return message;
  }
}

function mostPixels(simulation: Simulation, needsTruth: boolean, pace: "moving" | "still"): number {
  if (!needsTruth) return PIXELS[pace];
  if (simulation.truth === "formula") return TRUTH_SHARE * PIXELS[pace];
  const start = performance.now();
  simulation.truthOnGrid(...grid(simulation, TRACING.trialSide));
  const affordable = (TRACING.trialSide ** 2 * TRACING[pace]) / (performance.now() - start);
  return Math.min(Math.max(affordable, TRACING.leastPixels), TRUTH_SHARE * PIXELS[pace]);
}

export class Viewer {
  private readonly mirrors: Sides<Mirror>;
  private run: number | undefined;
  private field = 0;
  private readonly renderer: Renderer;
  /** For each side. */
  private tracers: Tracers[] = [];
  private valuesSoFar: Pair = [Infinity, -Infinity];
  /** The same for each panel of a gas or of water. */
  private panelsSoFar: Pair[] = [];
  private kept: { branch: number; range: Pair | null } | undefined;
  private drawn: Moment | undefined;

  constructor(private readonly wasm: Bindings) {
    this.mirrors = mirrorsFor(wasm);
    this.renderer = new wasm.Renderer();
  }

  /** Rows of history, for as many of the moments as fit in about this time. */
  measure(moments: Moment[], milliseconds: number): Diagnostics[][] {
    const deadline = performance.now() + milliseconds;
    const rows: Diagnostics[][] = [];
    for (const moment of moments) {
      rows.push(this.mirrors[0].diagnostics(moment));
      if (performance.now() > deadline) break;
    }
    return rows;
  }

  /** The run at a time within the step that follows `from`. */
  sample(from: Moment, time: number, { withFluxes, lineOf }: Recording): Sample {
    const start = this.mirrors[0].showing(from, lineOf ?? 0);
    const simulation = time > from.time ? start.moment(time) : start;
    const names = simulation.measurementNames;
    const values = Array.from(simulation.measuredValues(withFluxes), (value, at) => [names[at], value]);
    const line = lineOf === undefined ? undefined : simulation.sample(DIAGRAM_POINTS).values;
    if (simulation !== start) simulation.free();
    return {
      time,
      values: Object.fromEntries(values),
      line: line && { values: line, range: [Math.min(...line), Math.max(...line)] },
    };
  }

  colourBar(low: number, high: number): ColourBar {
    return this.wasm.colourBar(low, high);
  }

  async draw(moment: Moment, request: FrameRequest): Promise<Drawing> {
    const { run, field, drawn } = request;
    if (run !== this.run || drawn !== this.field) this.forgetScales(request);
    this.drawn = moment;
    const mirrors = this.mirrors.slice(0, moment.runs.length);
    const shown = mirrors.map((mirror) => mirror.showing(moment, drawn)) as Sides<Simulation>;
    const [first] = shown;
    if (this.kept?.branch !== moment.branch) this.kept = { branch: moment.branch, range: first.keptRange() };
    const pictures =
      first.domain.length === 1
        ? this.curves(shown, request, this.kept.range)
        : await this.fields(shown, moment, request, this.kept.range);
    if (request.panels)
      Object.assign(pictures[0] ?? {}, { panels: this.panels(moment, request, request.panels) });
    const sides = mirrors.map((mirror, side) => {
      const { truth, whyUntraceable, finished, warnings } = mirror.of(moment);
      return {
        picture: pictures[side],
        diagnostics: mirror.diagnostics(moment)[field],
        truth,
        whyUntraceable,
        finished,
        warnings,
      };
    });
    return {
      field,
      drawn,
      measurements: first.measurementNames,
      sides: sides as Sides<Side>,
      row: this.mirrors[0].diagnostics(moment),
      kept: this.kept.range,
      soFar: request.style.so_far,
      waves: request.waveCfl === undefined ? undefined : analysed(first, request.waveCfl),
      inspection: request.inspect && first.inspect(...request.inspect),
    };
  }

  /** The solution at a point of the moment that was last drawn, and its error if that is wanted and known. */
  probe(
    side: number,
    [x, y]: Pair,
    withError: boolean,
  ): { value: number; error: number | undefined } | undefined {
    const simulation = this.drawn && this.mirrors[side]?.showing(this.drawn, this.field);
    if (!simulation) return undefined;
    const value = simulation.valueAt(x, y);
    // The point lies outside the shape.
    if (Number.isNaN(value)) return undefined;
    const truth = withError ? simulation.truthOnGrid(Float64Array.of(x), Float64Array.of(y))?.[0] : undefined;
    return { value, error: truth === undefined ? undefined : value - truth };
  }

  /** Each field at `pointsPerCell` evenly spaced points a direction in each cell. */
  fieldCsv(moment: Moment, header: string[], pointsPerCell: number, hasDerived: boolean): Blob {
    const simulation = this.mirrors[0].of(moment);
    const inTriangles = simulation.pointsInTriangles(hasDerived);
    if (inTriangles) {
      const row = (index: number) => inTriangles.subarray(index * header.length, (index + 1) * header.length);
      const rows = Array.from({ length: inTriangles.length / header.length }, (_, index) => row(index));
      return new Blob(
        [header, ...rows].map((cells) => `${cells.join(",")}\n`),
        { type: "text/csv" },
      );
    }
    const counts = simulation.cells.map((cells) => Math.min(cells * pointsPerCell, CSV_POINTS));
    const [width = 1, height] = counts;
    const names = [...simulation.fields, ...(hasDerived ? simulation.derivedFields : [])];
    const samples = names.map((name) => simulation.sample(width, height, name));
    const [{ x, y }] = samples as Sides<(typeof samples)[number]>;
    const valuesAt = (place: number) => samples.map(({ values }) => values[place]).join(",");
    const rows = (y.length ? Array.from(y, (at) => `,${at}`) : [""]).map((middle, row) =>
      Array.from(x, (at, column) => `${at}${middle},${valuesAt(row * x.length + column)}\n`).join(""),
    );
    return new Blob([`${header.join(",")}\n`, ...rows], { type: "text/csv" });
  }

  vtu(moment: Moment, hasDerived: boolean): Uint8Array {
    return this.mirrors[0].of(moment).vtu(hasDerived);
  }

  /** A frozen state as an `.npz` file, with edits that leave its run as it is, such as a new title. */
  save(state: Uint8Array, edits: Edit[], page: string): Uint8Array {
    const simulation = this.wasm.Simulation.thaw(state);
    try {
      simulation.retune(edits);
      return simulation.saveWithPage(page);
    } finally {
      simulation.free();
    }
  }

  private forgetScales({ run, drawn }: FrameRequest): void {
    [this.tracers, this.panelsSoFar] = [[], []];
    [this.run, this.field, this.kept, this.valuesSoFar] = [run, drawn, undefined, [Infinity, -Infinity]];
  }

  private curves(
    shown: Simulation[],
    { size, style, trace }: FrameRequest,
    kept: Pair | null,
  ): CurvePicture[] {
    // Racers share one true solution, unless each one's error is drawn.
    const traces = (side: number) => trace && (side === 0 || style.subject === "error");
    const curves = shown.map((simulation, side) => simulation.curve(size[0], traces(side)));
    for (const value of curves.flatMap((curve) => [
      ...curve.value,
      ...curve.fields.flat(),
      ...(curve.truth ?? []),
      ...(kept ?? []),
    ])) {
      const [low, high] = this.valuesSoFar;
      if (Number.isFinite(value)) this.valuesSoFar = [Math.min(low, value), Math.max(high, value)];
    }
    if (shown.length > 1 && kept && kept[1] > kept[0]) {
      // A racer that blows up must not flatten the others.
      const [[low, high], room] = [this.valuesSoFar, (kept[1] - kept[0]) / 2];
      this.valuesSoFar = [Math.max(low, kept[0] - room), Math.min(high, kept[1] + room)];
    }
    return curves.map((curve) => ({
      kind: "curve",
      ...curve,
      ends: this.valuesSoFar,
      kept: style.marks ? kept : null,
    }));
  }

  private panels(moment: Moment, { size, drawn }: FrameRequest, { places, bed }: Panels): CurvePicture[] {
    const curveOf = (place: number) => this.mirrors[0].showing(moment, place).curve(size[0], false);
    const panels = places.map((place, at): CurvePicture => {
      const [curve, under] = [curveOf(place), at === 0 && bed !== undefined ? curveOf(bed).value : undefined];
      const values = [
        ...curve.value,
        ...(curve.truth ?? []),
        ...(under ?? []),
        ...(this.panelsSoFar[at] ?? []),
      ];
      const ends = extent(values.filter(Number.isFinite));
      this.panelsSoFar[at] = ends;
      return { kind: "curve", ...curve, ends, kept: null, ...(under && { bed: under }) };
    });
    const [low = 0, high = 0] = this.mirrors[0].showing(moment, drawn).domain[0] ?? [];
    const [velocity, least] = [panels[1], (STILL * (high - low)) / (moment.lap || 1)];
    if (velocity && velocity.ends[1] - velocity.ends[0] < least)
      velocity.ends = [velocity.ends[0] - least, velocity.ends[1] + least];
    return panels;
  }

  private fields(
    shown: Sides<Simulation>,
    moment: Moment,
    request: FrameRequest,
    kept: Pair | null,
  ): Promise<FieldPicture[]> {
    const { size, moving } = request;
    const isKnown = shown.every(({ truth }) => truth !== "unknown");
    const style = { ...request.style, subject: isKnown ? request.style.subject : "solution" };
    if (request.drawn !== request.field) {
      // A derived field has no history to keep its colours steady by.
      const [{ min, max }, [low, high]] = [shown[0].diagnostics() as Diagnostics, this.valuesSoFar];
      style.so_far = this.valuesSoFar = [Math.min(low, min), Math.max(high, max)];
    }
    const pixels = mostPixels(shown[0], style.subject !== "solution", moving ? "moving" : "still");
    const shrink = Math.min(1, Math.sqrt(pixels / (size[0] * size[1])));
    const [width = 1, height = 1] = size.map((side) => Math.max(1, Math.round(side * shrink)));
    for (const simulation of shown) this.renderer.add(simulation, width, height, style);
    const flows = shown.map((simulation) => (request.flow || request.tracers ? flow(simulation) : undefined));
    const tracersOf = (side: number) => {
      const tracers = (request.tracers && this.tracers[side]) || new Tracers();
      this.tracers[side] = tracers;
      return (
        request.tracers && flows[side] && tracers.at(moment, flows[side], shown[0].domain, request.tracers)
      );
    };
    return Promise.all(
      this.renderer.finish(style, kept).map(async ({ image, colours, legend }, side) => ({
        kind: "field" as const,
        subject: style.subject,
        ...legend,
        colours,
        log: style.log,
        flow: request.flow ? flows[side] : undefined,
        tracers: tracersOf(side),
        edges: request.mesh ? shown[side]?.meshEdges() : undefined,
        image: await createImageBitmap(image),
      })),
    );
  }
}
