// Written from the Rust types by `ELDG_WRITE_TYPES=1 cargo test --lib typescript`.

import type { Boundary, Errors, Model } from "../../../package/generated.js";

export type Amplification = { cfl: number, waves: Array<Wave>,
/**
 * The CFL number past which some wave grows, if there is one under 20.
 */
limit: number | null, };

/**
 * The relative velocity at a point: the flow's less the mesh's.
 */
export type Arrow = { at: [number, number], velocity: [number, number], };

export type CellView = { cell: Array<[number, number]>,
/**
 * The polygon of its feet.
 */
upstream: Array<[number, number]>,
/**
 * The true upstream shape.
 */
curved: Array<[number, number]>, overlaps: Array<Overlap>, leftover: Array<Arrow>,
/**
 * The largest true speed at the arrows.
 */
speed: number, };

/**
 * A 1D solution cell by cell, or as one thinned line if its cells are narrower than a pixel.
 */
export type Curve = { x: Array<number>, value: Array<number>,
/**
 * The true solution at each `x`, where it is known.
 */
truth: Array<number> | null,
/**
 * Every field at each `x`, if there are several that may share an axis, and the index of this one among them.
 */
fields: Array<Array<number>>, shown: number,
/**
 * The curve breaks after this many points.
 */
points_per_piece: number, };

/**
 * The estimated error of a run. Only `line` and `warning` are given if it could not be confirmed.
 */
export type Estimate = {
/**
 * Of the main field, in space and time together, on the scale of `errors.l2`.
 */
error: number | null,
/**
 * The largest ratio of a field's error to its standard deviation. The texts below are about that field.
 */
relative: number | null,
/**
 * Absent at the level of rounding.
 */
leading: Leading | null,
/**
 * Such as "Error about 0.3%, mostly from the mesh".
 */
line: string,
/**
 * For an estimate that is large or not confirmed.
 */
warning: string | null, parts: Estimates | null,
/**
 * The main one comes first.
 */
fields: Array<FieldEstimate>,
/**
 * The scenario keys that halve the cells' width or the steps, whichever leads, if that can be done.
 */
refine: Record<string, string> | null, };

/**
 * Estimates on the scale of `errors.l2`, at the end of the run.
 */
export type Estimates = { time_error: number, space_error: number,
/**
 * Which to refine, in a sentence.
 */
advice: string, };

/**
 * The estimated error of one field.
 */
export type FieldEstimate = {
/**
 * On the scale of `errors.l2`.
 */
error: number,
/**
 * As fractions of the field's standard deviation: the whole error, and its part that comes from the steps.
 */
relative: number, in_time: number, is_rounding: boolean, };

export type FieldReading = { name: string,
/**
 * What the page calls it. Formulas may use either.
 */
symbol: string,
/**
 * The kind of each side.
 */
sides: Boundary[], };

/**
 * A cell outside the domain, with what will flow in from it.
 */
export type GhostCell = { low: [number, number], high: [number, number],
/**
 * In 1D, the solution at 9 equally spaced places from `low` to `high`. In 2D, its mean.
 */
values: Array<number>, };

/**
 * The next step: in 1D around a point, and in 2D with the cell that holds it or is nearest to it.
 */
export type Inspection = { point: [number, number], step: StepView, cell: CellView | null, paths: PathsView | null, stable_cfl: number | null, stable_step: number | null,
/**
 * The largest relative speed, as a fraction of the flow's largest speed.
 */
leftover_share: number | null, };

/**
 * The main cause of an error.
 */
export type Leading = "mesh" | "steps";

/**
 * How to read a picture.
 */
export type Legend = {
/**
 * The values at the ends of the colour bar, or their logarithms.
 */
ends: [number, number],
/**
 * The colours of the values below and above the data's range, if the picture has any.
 */
marks: [[number, number, number, number] | null, [number, number, number, number] | null],
/**
 * The sample of the largest magnitude, as `[x, y, value]`.
 */
peak: [number, number, number], };

/**
 * A number for each norm that has one.
 */
export type Norms = { l1: number | null, l2: number | null, linf: number | null, };

/**
 * The preset that a scenario started from.
 */
export type Origin = { name: string, summary: string,
/**
 * The scenario's problem differs from the preset's.
 */
edited: boolean, };

export type Overlap = { cell: Array<[number, number]>,
/**
 * Its fraction of the upstream cell's area.
 */
share: number, };

export type Palette = "auto" | "inferno" | "viridis" | "cividis" | "grey" | "diverging";

export type Parameter = { name: string, value: number,
/**
 * The ends of its slider, widened if needed to include the value.
 */
range: [number, number] | null, };

export type PathView = {
/**
 * The points of the path, each with the flow's velocity relative to the vertex.
 */
leftover: Array<Arrow>,
/**
 * The largest relative speed, as a fraction of the flow's largest speed on the path. Zero where nothing moves.
 */
fraction: number, };

/**
 * Each line has its points at equally spaced times, from the end of the step back to its start.
 */
export type PathsView = {
/**
 * ST2's if that is the scheme, and otherwise ST1's.
 */
straight: PathView, curved: PathView, characteristic: Array<[number, number]>, };

export type Preset = { name: string, summary: string, model: Model, dimensions: number, };

/**
 * A point at which every field is measured.
 */
export type Probe = { name: string,
/**
 * In 1D, y is 0.
 */
point: [number, number], };

/**
 * A scenario as the reader has accepted it.
 */
export type Reading = { link: string, json: string, title: string | null, note: string | null, preset: Origin | null, model: Model,
/**
 * Given here because `json` omits a default scheme.
 */
scheme: string,
/**
 * `None` for a textbook scheme, whatever `json` says.
 */
degree: number | null,
/**
 * The model-specific keys that its model takes.
 */
takes: Array<string>, domain: Array<[number, number]>, cells: Array<number>,
/**
 * Where its triangles come from, if it has any, and how many there are once a run has made them.
 */
layout: "shape" | "file" | null, triangles: number | null,
/**
 * The names of the sides: left, right, bottom and top as far as there are any, then a shape's; or a file's.
 */
sides: Array<string>,
/**
 * Those that have formulas of their own, with the main one first.
 */
fields: Array<FieldReading>,
/**
 * The names of the others: the rest of what a gas or water conserves, and then what is derived.
 */
derived: Array<string>,
/**
 * How many fields are solved for.
 */
field_count: number, is_system: boolean,
/**
 * The names in a state of a gas or of water, in groups of which only one may be given.
 */
variables: Array<Array<string>>, probes: Array<Probe>,
/**
 * The names of its mesh's file and of its tables' files.
 */
files: Array<string>, uses_noise: boolean,
/**
 * The keys that the edits removed, each with the reason.
 */
removals: Array<[string, string]>, parameters: Array<Parameter>,
/**
 * The equation in LaTeX, then what defines it, in falling order of importance.
 */
equation: Array<string>, };

/**
 * What errors are measured against.
 */
export type Reference = "exact" | "traced" | "finer-mesh" | "smaller-step";

export type Report = { varied: Varied,
/**
 * That of every run.
 */
scheme: string,
/**
 * That of the main field.
 */
reference: Reference,
/**
 * The cells or the CFL number of the reference run, if there is one.
 */
reference_value: number | null,
/**
 * By rising cells or CFL number.
 */
rows: Array<Row>, };

/**
 * One run of a study.
 */
export type Row = {
/**
 * The cells along `x`.
 */
cells: number,
/**
 * `None` for `auto`.
 */
cfl: number | null, steps: number,
/**
 * The steps that were shortened because their upstream cells tangled.
 */
cut_steps: number,
/**
 * `None` for an unstable run.
 */
errors: Errors | null,
/**
 * Against the row before. A sweep has none beside a run that is past its limit or whose error leaps.
 */
orders: Norms | null,
/**
 * The paper's errors for this problem, scheme, degree and mesh, at `paper_cfl`.
 */
paper: Norms, paper_cfl: number | null,
/**
 * The predicted stability limit.
 */
stable_cfl: number | null,
/**
 * The steps were too long to be stable, whether or not the error has had time to grow.
 */
past_limit: boolean,
/**
 * Why the run stopped early.
 */
unstable: string | null, warnings: Array<string>, };

export type StepView = { step_size: number, cfl: number,
/**
 * A step of this size would be cut.
 */
tangled: boolean, vertices_x: Array<number>, vertices_y: Array<number>,
/**
 * One for each vertex, with x running fastest, and not wrapped into the domain.
 */
feet_x: Array<number>, feet_y: Array<number>,
/**
 * On triangles, where the vertices are a list and not a grid: the two that each edge joins.
 */
edges: Array<[number, number]>,
/**
 * In 1D, each vertex's true x at 17 equally spaced times, from the end of the step back to its start.
 */
characteristics: Array<Array<number>>,
/**
 * The same for the vertices themselves.
 */
sides: Array<Array<number>>,
/**
 * In 1D, the characteristics that run into a shock during a long step. Each has its x at the start, the x where it
 * ends, and the fraction of the step that has then passed.
 */
swallowed: Array<[number, number, number]>,
/**
 * The ghost cells that the step reads beyond an inflow side.
 */
inflow: Array<GhostCell>, };

export type Style = { subject: Subject, colours: Palette,
/**
 * Colour by the logarithm of the magnitude.
 */
log: boolean, contours: boolean,
/**
 * Subtract each row's mean, which uncovers a small wave on a large background.
 */
ripple: boolean,
/**
 * Mark the values that have left the range of the data.
 */
marks: boolean,
/**
 * The values at the ends of the colour map, if the user has set them.
 */
range: [number, number] | null,
/**
 * The range that the run has needed so far. The scale keeps it until the field outgrows it.
 */
so_far: [number, number] | null, };

export type Subject = "solution" | "error" | "truth";

/**
 * How the true solution is found at the present time.
 */
export type Truth = "formula" | "traced" | "unknown";

/**
 * The setting that differs from run to run.
 */
export type Varied = "cells" | "cfl";

export type Wave = {
/**
 * θ, in radians a cell.
 */
number: number,
/**
 * The modulus of the physical eigenvalue of G, which is the one nearest to the true factor.
 */
factor: number,
/**
 * The largest modulus of any eigenvalue.
 */
largest: number,
/**
 * The numerical phase speed, divided by the true one.
 */
speed: number, };
