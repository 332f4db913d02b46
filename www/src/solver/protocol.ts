/** The data that passes between the page and the solver's worker. */

import type { Diagnostics, Errors, Scenario } from "../../../package/types.ts";

export type { Diagnostics, Errors };

export type Pair = [number, number];
/** A scenario key and its value as typed. */
export type Edit = [key: string, text: string];
/** Where a scenario comes from: a link, a scenario file's text, or a scenario or state file's bytes. */
export type Source = string | Uint8Array;

export type Model = NonNullable<Scenario["model"]>;

export interface Parameter {
  name: string;
  value: number;
  range: Pair | null;
}

export interface Preset {
  name: string;
  summary: string;
  model: Model;
  dimensions: number;
}

/** A scenario that the Rust reader has accepted. */
export interface Description {
  link: string;
  json: string;
  /** The preset that it started from, and whether it still poses that preset's problem. */
  preset: { name: string; summary: string; edited: boolean } | null;
  model: Model;
  domain: Pair[];
  cells: number[];
  /** Each key's value, as its box shows it. */
  texts: Record<string, string>;
  parameters: Parameter[];
  /** The equation in LaTeX, then what defines it, in falling order of importance. */
  equation: string[];
}

export interface Problem {
  kind: "input" | "unstable" | "crash";
  message: string;
  key?: string | undefined;
  column?: number | undefined;
}

export interface Style {
  colours: string;
  log: boolean;
  contours: boolean;
  ripple: boolean;
}

export interface FrameRequest {
  /** The picture's size in device pixels. */
  size: Pair;
  style: Style;
  /** Look inside the next step, at this point. */
  inspect: Pair | undefined;
}

export interface FieldPicture {
  kind: "field";
  image: ImageBitmap;
  /** The values at the ends of the colour bar, or their logarithms. */
  ends: Pair;
  /** The colour bar's RGBA colours, from low to high. */
  colours: Uint8Array;
  log: boolean;
}

export interface CurvePicture {
  kind: "curve";
  x: number[];
  value: number[];
  exact: number[] | null;
  /** The curve breaks after this many points. */
  points_per_piece: number;
  /** Covers every value drawn since the start. */
  ends: Pair;
}

/** One run's part of a frame. A race has two. */
export interface Side {
  picture: FieldPicture | CurvePicture;
  diagnostics: Diagnostics;
  endTime: number;
  finished: boolean;
  seconds: number;
  warnings: string[];
  failure: Problem | undefined;
}

export interface StepView {
  step_size: number;
  cfl: number;
  tangled: boolean;
  vertices_x: number[];
  vertices_y: number[];
  feet_x: number[];
  feet_y: number[];
  characteristics: number[][];
}

export interface CellView {
  cell: Pair[];
  upstream: Pair[];
  curved: Pair[];
  overlaps: { cell: Pair[]; share: number }[];
  leftover: { at: Pair; velocity: Pair }[];
  speed: number;
}

export interface Inspection {
  point: Pair;
  step: StepView;
  cell: CellView | null;
  stable_cfl: number | null;
  stable_step: number | null;
  /** The largest leftover velocity as a share of the true one. */
  leftover_share: number | null;
}

export interface Frame {
  sides: [Side, ...Side[]];
  /** The first side's history since the last frame. */
  history: Diagnostics[];
  inspection: Inspection | undefined;
  /** No side can take another step. */
  over: boolean;
  /** The size of the steps that playback paces. */
  stepSize: number;
}

export type StudyKind = "convergence" | "cfl";
type Norms = Record<keyof Errors, number | null>;

export interface StudyRow {
  cells: number;
  cfl: number | null;
  steps: number;
  errors: Errors | null;
  orders: Norms | null;
  paper: Norms;
  paper_cfl: number | null;
  stable_cfl: number | null;
  unstable: string | null;
}

export interface StudyReport {
  varied: "cells" | "cfl";
  reference: "exact" | "traced" | "finer-mesh" | "smaller-step";
  reference_value: number | null;
  rows: StudyRow[];
}

export interface Call {
  id: number;
  method: string;
  args: unknown[];
}

export type Reply = { id: number; value: unknown } | { id: number; problem: Problem };

export interface Boot {
  module: WebAssembly.Module;
  threads: number;
  /** The name of a lock that the worker holds for as long as it lives. */
  lock: string;
}

/** Whatever was thrown, in the form that crosses between threads. The solver's own errors have a `kind`. */
export function asProblem(thrown: unknown): Problem {
  const { kind = "crash", message = String(thrown), key, column } = Object(thrown) as Partial<Problem>;
  return { kind, message, key, column };
}
