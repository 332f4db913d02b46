import type { Boundary, Integrator, Limiter, Model, Scheme } from "./generated.js";

export type { Boundary, Diagnostics, Errors } from "./generated.js";

/** A number, or a constant formula such as `"2*pi"`. */
export type Quantity = number | string;

/** The description of a run. Give a `preset` and what to change, or the whole problem. */
export interface Scenario {
  version?: 1;
  preset?: string;
  /** Plain text, which the page shows above the picture. */
  title?: string;
  note?: string;
  model?: Model;
  /** One `[low, high]` a direction. */
  domain?: [Quantity, Quantity][];
  /** One kind for all sides, or for each direction one kind or a `[low side, high side]` pair. */
  boundary?: Boundary | (Boundary | [Boundary, Boundary])[];
  /** What flows in through `open` and `fixed` sides: a formula in `x`, `y` and `t`. */
  boundary_value?: Quantity;
  /** ν, which adds ν Δu to the right side. In 2D it may be one for each direction. */
  diffusion?: Quantity | [Quantity, Quantity];
  /** A formula in `x`, `y`, `t` and `u`, added to the right side. */
  source?: Quantity;
  form?: "conservative" | "advective";
  initial?: string;
  /** One formula a direction, for `transport`. */
  velocity?: string[];
  /** One formula in `u` a direction, for `conservation-law`. */
  flux?: string[];
  exact?: string;
  /** `exact` holds only at multiples of this time. */
  exact_every?: Quantity;
  parameters?: Record<string, Quantity | { value: Quantity; min: Quantity; max: Quantity }>;
  /** Named formulas that other formulas may use. */
  definitions?: Record<string, Quantity>;
  cells?: number | number[];
  degree?: 0 | 1 | 2 | 3;
  scheme?: Scheme;
  integrator?: Integrator;
  /** A number, or `"auto"`. */
  cfl?: Quantity;
  /** With `"auto"`: the L2 time error allowed over the run, as a fraction of the solution's standard deviation. */
  tolerance?: Quantity;
  end_time?: Quantity;
  follow?: Quantity;
  mesh_velocity?: string[];
  grading?: string;
  reverse?: boolean;
  limiter?: Limiter;
}

/** `values[row * x.length + column]` is the solution at `(x[column], y[row])`. `y` is empty in 1D. */
export interface Samples {
  x: Float64Array;
  y: Float64Array;
  values: Float64Array;
}

/** What the solver throws. The message names the cause. */
export type SolverError = Error &
  ({ kind: "input"; key?: string; column?: number } | { kind: "unstable"; time: number; stableCfl: number });
