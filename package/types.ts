import type { Boundary, Integrator, Limiter, Model, Scheme } from "./generated.js";

export type { Boundary, Diagnostics, Errors } from "./generated.js";

/** A number, or a constant formula such as `"2*pi"`. */
export type Quantity = number | string;

/** One entry for each of some sides. A `shape` adds the side of that name, and a `mesh` has those of its file. */
export type BySide<Entry> = Partial<
  Record<"left" | "right" | "bottom" | "top" | "shape" | "others" | (string & {}), Entry>
>;

/** What each field has for itself. A further field has the main one's `velocity` and `boundary` unless it gives its own. */
export interface FieldKeys {
  initial?: string;
  /** One formula a direction, for `transport`. */
  velocity?: string[];
  /** One kind for all sides, or for each direction one kind or a `[low side, high side]` pair, or kinds by side. */
  boundary?: Boundary | (Boundary | [Boundary, Boundary])[] | BySide<Boundary>;
  /** What flows in through `open` and `fixed` sides: a formula in `x`, `y` and `t`. */
  boundary_value?: Quantity | BySide<Quantity>;
  /** What enters through a unit of wall in a unit of time: a formula in `x`, `y`, `t` and the fields. */
  boundary_flux?: Quantity | BySide<Quantity>;
  /** ν, a formula in `x`, `y` and `t`, which adds ∇·(ν∇u) to the right side. In 2D it may be one for each direction. */
  diffusion?: Quantity | [Quantity, Quantity];
  /** A formula in `x`, `y`, `t`, the fields, their derivatives and the velocity, added to the right side. */
  source?: Quantity;
  /** One formula a direction, for `conservation-law`. It may use every field. */
  flux?: string[];
  /** In a system, marks a field that a wall across this direction reverses. */
  component?: "x" | "y";
  exact?: string;
  limiter?: Limiter;
}

/** The state of a gas or of shallow water. `mx` and `my` give a momentum or a discharge in place of a velocity. */
export type FluidState = Partial<Record<"rho" | "p" | "h" | "surface" | "vx" | "vy" | "mx" | "my", Quantity>>;

/** A function of one to three arguments, by its values at evenly spaced points or by the contents of a file. */
export type Table = (
  | {
      values: ArrayLike<number>;
      /** As in NumPy: the last axis runs fastest in `values`, and is that of the first argument. */
      shape?: number[];
    }
  | {
      /** A name that ends in `.npy`, `.npz` or `.csv`. */
      file: string;
      /** Left out if an earlier scenario gave this file. */
      bytes?: Uint8Array | ArrayBuffer;
      /** An array of an `.npz` file, or a column of a CSV file. */
      array?: string;
    }
) & {
  /** One `[low, high]` for each argument. By default the table spans the domain and the run. */
  range?: [Quantity, Quantity][];
  interpolation?: "cubic" | "linear";
};

/** The description of a run. Give a `preset` and what to change, or the whole problem. */
export interface Scenario extends FieldKeys {
  version?: 1 | 2 | 3;
  preset?: string;
  /** Plain text, which the page shows above the picture. */
  title?: string;
  note?: string;
  model?: Model;
  /** One `[low, high]` a direction. */
  domain?: [Quantity, Quantity][];
  /** A condition in `x` and `y`. The part of the domain where it holds is meshed with triangles. */
  shape?: Quantity;
  /** The name of a mesh that was given to `addMesh`, in place of `domain` and `shape`. */
  mesh?: string;
  /** On triangles: `velocity` gives only what crosses the open sides, and the flow inside has no vorticity. */
  ideal_flow?: boolean;
  /** The main field's name, which is `u` unless it is given. */
  name?: string;
  /** Up to seven further fields, by name. */
  fields?: Record<string, FieldKeys>;
  /** Chooses what `noise(x, y)` gives. */
  seed?: number;
  gamma?: Quantity;
  gravity?: Quantity;
  /** The height of the ground under shallow water: a formula in `x` and `y`. */
  bed?: Quantity;
  riemann_solver?: "rusanov" | "hll" | "hllc";
  form?: "conservative" | "advective";
  /** `exact` holds only at multiples of this time. */
  exact_every?: Quantity;
  parameters?: Record<string, Quantity | { value: Quantity; min: Quantity; max: Quantity }>;
  /** Named formulas that other formulas may use. */
  definitions?: Record<string, Quantity>;
  /** Tables that formulas may call by these names. */
  data?: Record<string, Table>;
  /** Points at which `measurements` gives every field. */
  probes?: Record<string, Quantity | Quantity[]>;
  /** Formulas that `measurements` integrates over the domain. They may use what a source may. */
  integrals?: Record<string, Quantity>;
  cells?: number | number[];
  /** With a `shape`: the length of a triangle's side, a formula in `x` and `y`, in place of `cells`. */
  cell_size?: Quantity;
  /** With a `mesh`: how many times each triangle is cut into four. */
  refinements?: number;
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
}

/** A scenario of the `gas` or the `shallow-water` model, whose data are states. */
export interface FluidScenario extends Omit<Scenario, "initial" | "boundary_value"> {
  initial?: FluidState;
  /** The state outside `open` sides. What it leaves out is taken from inside. */
  boundary_value?: FluidState | BySide<FluidState>;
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
