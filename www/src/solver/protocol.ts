/** The data that passes between the page and its workers. What Rust defines comes from the generated files. */

import type { Diagnostics } from "../../../package/generated.js";
import type {
  Amplification,
  Curve,
  Inspection,
  Legend,
  Reading,
  Style,
  Subject,
  Truth,
} from "./generated.js";

export type * from "../../../package/generated.js";
export type * from "./generated.js";

export type Pair = [number, number];
/** A scenario key and its value as typed. */
export type Edit = [key: string, text: string];
/** Where a scenario comes from: a link, a scenario file's text, or its bytes. */
export type Source = string | Uint8Array;
/** One of something for a lone run, and one for each racer in a race. */
export type Sides<Item> = [Item, ...Item[]];

export const MAX_RACERS = 4;

/** The racers after the first. Outside a race there are none. */
export interface Lineup {
  /** How each differs from the first. */
  rivals: Edit[][];
  /** A rival that does not give its cells gets as many unknowns as the first, in place of as many cells. */
  equalUnknowns: boolean;
}

export interface Description extends Reading {
  /** Each key's value, as its box shows it. */
  texts: Record<string, string>;
}

/** The keys whose boxes have a line `name = value` for each entry. */
export const LISTS = ["definitions", "data", "probes", "integrals"];

/** A rectangle's sides, in their order. */
export const SIDES = ["left", "right", "bottom", "top"];

/** The key of the list that chooses the kind of the side at this place in a scenario's `sides`. */
export const sideKey = (side: number) => `boundary[${side >> 1}].${side % 2 ? "high" : "low"}`;

/** Whether the problem itself adds mass or takes it away, so that a drift in the mass is no fault. */
export function isForced({ texts, fields, is_system }: Description): boolean {
  const supplies = ([key, text]: Edit) =>
    text && /(^|\.)(source|boundary_value|boundary_flux)(\.|$)/.test(key);
  const isLeaky = (kind: string) =>
    kind === "fixed" || kind === "outflow" || (is_system && kind !== "periodic");
  const loses = fields.some(({ sides }) => sides.some(isLeaky));
  return Object.entries(texts).some(supplies) || loses || texts.form === "advective";
}

/** How many numbers hold the solution. A cell has those of a polynomial of total degree `degree`, or one mean. */
export function unknownsOf({ cells, triangles, degree, field_count }: Reading): number {
  const order = (degree ?? 0) + 1;
  const modes = cells.length === 1 ? order : (order * (order + 1)) / 2;
  return (triangles ? [triangles] : cells).reduce((count, along) => count * along, modes * field_count);
}

export const makesShocks = ({ takes, is_system }: Reading) => is_system || takes.includes("flux");

/** Whether any of these sides takes a boundary value. */
export const hasInflow = (sides = "") => /open|fixed/.test(sides);

export interface Problem {
  kind: "input" | "unstable" | "crash";
  message: string;
  key?: string | undefined;
  column?: number | undefined;
}

export interface SavedRun {
  /** The solver's whole state, frozen. */
  state: Uint8Array;
  seconds: number;
  /** The size of the last step that the end time did not shorten; an estimate before the first. */
  stepSize: number;
  failure: Problem | undefined;
}

/** Where a moment lies in its run. */
export interface Place {
  /** How often the run has been changed other than by a step: by a stroke, a reversal, a slider. */
  branch: number;
  /** The steps taken. In a race, those of whichever side has the longer ones. Between two steps it has a fraction. */
  index: number;
  time: number;
}

/** A state that a run or a race passed through, with all that is needed to draw it or to go on from it. */
export interface Moment extends Place {
  id: number;
  runs: Sides<SavedRun>;
  endTime: number;
  /** The length of run that sets the pace: the end time, or its first one if the run has been kept running. */
  lap: number;
  /** The size of the steps that `index` counts. */
  stepSize: number;
  /** No side can take another step. */
  over: boolean;
  /** For a moment within a step: the one that the step began at, which the run goes on from. */
  origin?: Moment;
}

/** Stepping stops at the first moment that reaches the index or the time. */
export interface Goal extends Pick<Place, "index" | "time"> {
  /** A long step that passes the time is shown only up to it. */
  isExact?: boolean;
}

/** A step is long if it is more than this fraction of the run. */
export const LONG_STEP = 0.01;

export const reaches = (place: Goal, goal: Goal) => place.index >= goal.index || place.time >= goal.time;

export interface Dab {
  centre: Pair;
  radius: Pair;
  height: number;
}

export interface FrameRequest {
  /** Frames of one run share a colour scale. */
  run: number;
  /** The place of the field on show, and of the one to draw. They differ for a derived field. */
  field: number;
  drawn: number;
  /** The picture's size in device pixels. */
  size: Pair;
  /** The picture is about to be replaced, and may be coarse. */
  moving: boolean;
  style: Style;
  panels?: Panels | undefined;
  /** Trace a 1D run's true solution if no formula gives it. */
  trace: boolean;
  flow: boolean;
  /** Carry tracer particles, in a domain that is periodic in these directions. */
  tracers?: boolean[] | undefined;
  /** Give the edges of the triangles, if there are any. */
  mesh?: boolean;
  /** Look inside the next step, at this point. */
  inspect: Pair | undefined;
  /** Analyse what the scheme does to waves, at this CFL number. */
  waveCfl?: number | undefined;
}

/** For a gas or water on a line. */
export interface Panels {
  /** The place of each panel's field. */
  places: number[];
  /** The place of the bed, which goes in the first. */
  bed: number | undefined;
}

/** The velocity at the centres of a square grid's boxes: its two parts in turn, with x fastest. */
export interface Flow {
  points: number;
  velocity: Float64Array;
}

export interface FieldPicture extends Legend {
  kind: "field";
  subject: Subject;
  image: ImageBitmap;
  /** The colour bar's RGBA colours, from low to high. */
  colours: Uint8Array;
  log: boolean;
  flow: Flow | undefined;
  /** Each particle's last few places, as fractions of the domain. The newest comes last. */
  tracers: Pair[][] | undefined;
  /** x and y of the two ends of each triangle's edges in turn. */
  edges: Float64Array | undefined;
}

export interface CurvePicture extends Curve {
  kind: "curve";
  /** Covers every value drawn since the start. */
  ends: Pair;
  /** The range of the data, if values outside it are to be marked. */
  kept: Pair | null;
  /** What is drawn in its place, for a gas or water. */
  panels?: CurvePicture[];
  /** At each `x`, under a water's surface. */
  bed?: number[];
}

/** One run's part of a frame. */
export interface Side {
  picture: FieldPicture | CurvePicture;
  diagnostics: Diagnostics;
  truth: Truth;
  whyUntraceable: string | undefined;
  finished: boolean;
  warnings: string[];
}

/** A moment, drawn and measured. */
export interface Drawing {
  /** The moment's row of history, which drawing measures anyway. */
  row: Diagnostics[];
  /** As in its request. */
  field: number;
  drawn: number;
  /** The dotted names of all that the run can measure. */
  measurements: string[];
  sides: Sides<Side>;
  inspection: Inspection | undefined;
  /** The analysis of waves, or why there is none. */
  waves: Amplification | string | undefined;
  /** The range of the data, if the true solution stays inside it. */
  kept: Pair | null;
  /** The colour range that it was asked to keep. */
  soFar: Pair | null;
}

export interface Frame extends Drawing {
  moment: Moment;
}

/** What to take at each time of a run, besides its probes and its integrals. */
export interface Recording {
  withFluxes: boolean;
  /** The place of a 1D field, for the x–t diagram. */
  lineOf: number | undefined;
}

export interface Sample {
  time: number;
  /** By their dotted names. */
  values: Record<string, number>;
  /** At evenly spaced points. */
  line: { values: Float64Array; range: Pair } | undefined;
}

export type ColourBar = Pick<FieldPicture, "ends" | "colours">;

/** A run's samples in order, with the colours of their lines. */
export interface Series {
  samples: readonly Sample[];
  colourBar?: ColourBar | undefined;
}

/** Whether a step makes some wave grow by more than rounding. */
export const grows = ({ waves }: Amplification) => waves.some(({ largest }) => largest > 1 + 1e-9);

export type StudyKind = "convergence" | "cfl";

export interface Call {
  id: number;
  method: string;
  args: unknown[];
}

export type Reply = { id: number; value: unknown } | { id: number; problem: Problem };

/** A worker asks the page to start a thread of its pool, to send it `greeting`, and to pass on what it replies. */
export interface ThreadRequest {
  script: string;
  greeting: unknown;
  replies: MessagePort;
}

export interface Boot {
  role: "stepper" | "viewer" | "jobs";
  module: WebAssembly.Module;
  threads: number;
  /** Names the lock that the worker holds for as long as it lives, and the channel on which its pool reports a crash. */
  name: string;
}

/** Whatever was thrown, in the form that crosses between threads. The solver's own errors have a `kind`. */
export function asProblem(thrown: unknown): Problem {
  const { kind = "crash", message = String(thrown), key, column } = Object(thrown) as Partial<Problem>;
  return { kind, message, key, column };
}

/** A worker has died, which whoever started it hears of too. An `Error` is a fault of the page's own. */
export const isDeath = (thrown: unknown) => !(thrown instanceof Error) && asProblem(thrown).kind === "crash";

/** Gives a drawing's pixels back now, rather than when the garbage collector comes. */
export function release(drawing: Drawing | undefined): void {
  for (const { picture } of drawing?.sides ?? []) if (picture.kind === "field") picture.image.close();
}
