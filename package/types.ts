/** A number, or a constant formula such as `"2*pi"`. */
export type Quantity = number | string;

export type Boundary = "periodic" | "open";

/** The description of a run. Give a `preset` and what to change, or the whole problem. */
export interface Scenario {
  version?: 1;
  preset?: string;
  /** Plain text, which the page shows above the picture. */
  title?: string;
  note?: string;
  model?: "transport" | "vlasov-poisson" | "guiding-center" | "euler";
  /** One `[low, high]` a direction. */
  domain?: [Quantity, Quantity][];
  boundary?: Boundary | Boundary[];
  initial?: string;
  /** One formula a direction, for `transport`. */
  velocity?: string[];
  exact?: string;
  /** `exact` holds only at multiples of this time. */
  exact_every?: Quantity;
  parameters?: Record<string, Quantity | { value: Quantity; min: Quantity; max: Quantity }>;
  /** Named formulas that other formulas may use. */
  definitions?: Record<string, Quantity>;
  cells?: number | number[];
  degree?: 0 | 1 | 2 | 3;
  scheme?: "eldg-st1" | "eldg-st2" | "rkdg" | "sldg" | "sldg-qc";
  integrator?: "cf2" | "cf3c03";
  /** A number, or `"auto"`. */
  cfl?: Quantity;
  end_time?: Quantity;
  follow?: Quantity;
  mesh_velocity?: string[];
  grading?: string;
  reverse?: boolean;
  limiter?: "none" | "positive" | "bounds";
}

/** The mean of `|e|`, the root of the mean of `e²`, and the largest `|e|`. */
export interface Errors {
  l1: number;
  l2: number;
  linf: number;
}

/** A field is `null` where the model has no such quantity. */
export interface Diagnostics {
  time: number;
  steps: number;
  step_size: number;
  cfl: number;
  /** The steps that were shortened because their upstream cells tangled. */
  cut_steps: number;
  mass: number;
  /** The change of mass over the initial `∫|u|`. */
  mass_drift: number;
  l1: number;
  l2: number;
  min: number;
  max: number;
  energy: number | null;
  entropy: number | null;
  enstrophy: number | null;
  field_x_l2: number | null;
  field_y_l2: number | null;
  /** Against the exact solution, if one holds at this time. */
  errors: Errors | null;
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
