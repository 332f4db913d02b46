//! The source, projected on the cells of a mesh that may be padded.

use std::slice::from_ref;

use super::rough::{RoughCells, SOME_SOLUTION};
use crate::boundary::{Padding, Undefined};
use crate::element::SAMPLE_POINTS;
use crate::flow::search::scattered_times;
use crate::formula::{Formula, Program, Variable};
use crate::lanes::*;
use crate::mesh::{Field, NO_RANGE, Nodes, RowMut, joined};
use crate::parallel;
use crate::resolution::mend;

/// ∂s/∂u is taken this fraction of the solution's size further from zero, where that of √u has no bound.
const NUDGE: f64 = 1e-7;
/// Outside the domain, the formula is used while it stays under this many times its largest value inside.
const TAME: f64 = 10.0;

#[derive(Clone)]
pub(crate) struct SourceTerm {
    /// s and ∂s/∂u, for points that share a time and for those that do not.
    programs: [Program; 2],
    pointwise: [Program; 2],
    rough: RoughCells,
    pub(crate) uses_solution: bool,
    /// It depends on neither t nor u, and `rate` is already its projection.
    is_settled: bool,
    uses_time: bool,
    /// Outside the domain it has no value or runs away, so the nearest value inside stands for it.
    is_clamped: bool,
    nodes: Nodes,
    height: usize,
    bands: Vec<Band>,
    /// The projection of s.
    pub(crate) rate: Field,
    /// For each cell, as `[row][column]`, the middle of the range of ∂s/∂u.
    pub(crate) slopes: Vec<f64>,
}

#[derive(Clone)]
struct Band {
    x: Buffer,
    y: Buffer,
    u: Buffer,
    rates: Buffer,
    slopes: Buffer,
    /// The range of ∂s/∂u in the domain, or the first point there where s has no value.
    slope_range: Result<[f64; 2], Undefined>,
}

/// One evaluation.
struct Task<'a> {
    padding: &'a Padding,
    programs: &'a [Program; 2],
    nodes: &'a Nodes,
    is_clamped: bool,
    time: f64,
    share_outside: f64,
    /// The solution and the nudge for its size, if the source depends on it.
    solution: Option<(&'a Field, f64)>,
}

impl SourceTerm {
    pub(crate) fn new(formula: &Formula, padding: &Padding, degree: usize, end_time: f64) -> Self {
        let (mesh, uses_solution, uses_time) = (&padding.mesh, formula.uses_solution(), formula.uses_time());
        // What is projected only once, or only along a line, can afford the points of the initial data.
        let is_cheap = mesh.dimensions == 1 || !(uses_solution || uses_time);
        let points = if is_cheap { SAMPLE_POINTS } else { degree + 2 };
        let (nodes, formulas) =
            (Nodes::new(mesh, degree, points), [formula, &formula.derivative(Variable::Solution)]);
        let height = parallel::band_height(mesh.y.cells, mesh.x.cells);
        let [x, y, u, rates, slopes] = [(); 5].map(|()| nodes.storage());
        let mut term = Self {
            programs: formulas.map(|formula| Program::compile(from_ref(formula))),
            pointwise: formulas.map(|formula| Program::compile_pointwise(from_ref(formula))),
            rough: RoughCells::new(formula, &padding.domain, (degree, points), end_time),
            uses_solution,
            is_settled: false,
            uses_time,
            is_clamped: false,
            nodes,
            height,
            bands: vec![
                Band { x, y, u, rates, slopes, slope_range: Ok(NO_RANGE) };
                mesh.y.cells.div_ceil(height)
            ],
            rate: Field::zero(mesh, degree),
            slopes: vec![0.0; mesh.x.cells * mesh.y.cells],
        };
        term.is_clamped = !padding.is_empty() && !term.is_tame_outside(padding, end_time);
        let (points, stride) = (&term.nodes.points, term.nodes.stride);
        for (n, x) in term.bands.iter_mut().flat_map(|band| band.x.iter_mut().enumerate()) {
            let cell = [(n % stride).min(mesh.x.cells - 1), 0];
            *x = position(padding, term.is_clamped, cell, [points[n / stride][0], 0.0])[0];
        }
        // This evaluation is kept for the whole run, so it is worth making right however narrow the source is.
        let unused = Field::zero(&padding.domain, degree);
        if !(uses_solution || uses_time) && term.evaluate(padding, 0.0, 1.0, &unused).is_ok() {
            let mut inside = unused;
            padding.extract(&term.rate, &mut inside);
            mend(formula, &padding.domain, degree, 0.0, &mut inside);
            padding.embed(&inside, &mut term.rate);
        }
        term
    }

    fn is_tame_outside(&self, padding: &Padding, end_time: f64) -> bool {
        let times = scattered_times(if self.uses_time { end_time } else { 0.0 }, 8);
        let largest = |is_clamped: bool| {
            let places = padding.ghosts().map(|cell| position(padding, is_clamped, cell, [0.0; 2]));
            let (x, y): (Vec<_>, Vec<_>) = places.map(|[x, y]| (x, y)).unzip();
            let (u, mut values, mut largest) = (vec![SOME_SOLUTION; x.len()], vec![0.0; x.len()], 0.0);
            for &time in &times {
                self.programs[0].evaluate_with(time, [&x, &y], &u, &mut [&mut values]);
                let size = |value: &f64| if value.is_nan() { f64::INFINITY } else { value.abs() };
                largest = values.iter().map(size).fold(largest, f64::max);
            }
            largest
        };
        let inside = padding.domain.map_patches(|patch| {
            let (u, mut values) = (vec![SOME_SOLUTION; patch.x.len()], vec![0.0; patch.x.len()]);
            self.programs[0].evaluate_with(
                times[times.len() / 2],
                [&patch.x, &patch.y],
                &u,
                &mut [&mut values],
            );
            values.into_iter().map(f64::abs).fold(0.0, f64::max)
        });
        largest(false) <= TAME * inside.into_iter().fold(largest(true), f64::max)
    }

    /// The source at places `[x, y, t]` outside the domain, with zero where it has no value.
    pub(crate) fn outside(&self, padding: &Padding, places: &[[f64; 3]], u: &[f64]) -> Vec<f64> {
        self.outside_by(&self.pointwise[0], padding, places, u)
    }

    /// |∂s/∂u| at places outside the domain or on its boundary.
    pub(crate) fn stiffness(&self, padding: &Padding, places: &[[f64; 3]], u: &[f64]) -> Vec<f64> {
        if !self.uses_solution {
            return vec![0.0; places.len()];
        }
        self.outside_by(&self.pointwise[1], padding, places, u).into_iter().map(f64::abs).collect()
    }

    fn outside_by(&self, program: &Program, padding: &Padding, places: &[[f64; 3]], u: &[f64]) -> Vec<f64> {
        let mut places = places.to_vec();
        for (c, axis) in padding.domain.axes().enumerate().filter(|_| self.is_clamped) {
            places.iter_mut().for_each(|place| place[c] = place[c].clamp(axis.low, axis.high));
        }
        program
            .values_at(&places, u)
            .into_iter()
            .map(|value| if value.is_finite() { value } else { 0.0 })
            .collect()
    }

    /// Fills [`Self::rate`] and [`Self::slopes`], and gives the range of ∂s/∂u in the domain.
    /// In the ghost cells, only `share_outside` of the source acts.
    pub(crate) fn evaluate(
        &mut self,
        padding: &Padding,
        time: f64,
        share_outside: f64,
        field: &Field,
    ) -> Result<[f64; 2], Undefined> {
        if self.is_settled {
            return Ok([0.0; 2]);
        }
        let Self { programs, rough, nodes, is_clamped, height, bands, rate, slopes, .. } = self;
        let solution = self.uses_solution.then(|| (field, NUDGE * field.largest_mean()));
        let task = Task { padding, programs, nodes, is_clamped: *is_clamped, time, share_outside, solution };
        let columns = padding.mesh.x.cells;
        let items = bands.iter_mut().zip(rate.bands(*height).zip(slopes.chunks_mut(*height * columns)));
        parallel::for_each(items, |(band, (rows, slopes))| {
            band.slope_range =
                rows.zip(slopes.chunks_exact_mut(columns)).try_fold(NO_RANGE, |range, ((j, row), slopes)| {
                    Ok(joined(range, band.evaluate_row(&task, j, row, slopes)?))
                });
        });
        let range = bands.iter().try_fold(NO_RANGE, |range, band| Ok(joined(range, band.slope_range?)))?;
        rough.project(&programs[0], padding, time, field, rate);
        self.is_settled = !self.uses_solution && !self.uses_time;
        Ok(if self.uses_solution { range } else { [0.0; 2] })
    }
}

impl Band {
    fn evaluate_row(
        &mut self,
        task: &Task,
        j: usize,
        mut row: RowMut,
        slopes: &mut [f64],
    ) -> Result<[f64; 2], Undefined> {
        let Task { padding, programs: [program, slope], nodes, time, .. } = *task;
        let Self { x, y, u, rates, slopes: at_points, .. } = self;
        for (y, &[_, eta, _]) in y.chunks_exact_mut(nodes.stride).zip(&nodes.points) {
            y.fill(position(padding, task.is_clamped, [0, j], [0.0, eta])[1]);
        }
        if let Some((solution, _)) = task.solution {
            nodes.evaluate(solution.row(j), u);
        }
        program.evaluate_with(time, [x, y], u, &mut [rates]);
        let inside = padding.inside_row(j);
        for (point, rates) in rates.chunks_exact(nodes.stride).enumerate() {
            if !rates[inside.clone()].iter().fold(true, |all, rate| all & rate.is_finite()) {
                let n = point * nodes.stride + inside.clone().find(|&i| !rates[i].is_finite()).unwrap_or(0);
                return Err(Undefined {
                    key: "source",
                    place: [x[n], y[n], time],
                    solution: task.solution.map(|_| u[n]),
                });
            }
        }
        let mut range = NO_RANGE;
        if let Some((_, nudge)) = task.solution {
            u.iter_mut().for_each(|u| *u += nudge.copysign(*u));
            slope.evaluate_with(time, [x, y], u, &mut [at_points]);
            let (least, most) = u.split_at_mut(nodes.stride);
            slope_ranges(at_points, least, &mut most[..nodes.stride]);
            range = inside.clone().fold(range, |range, i| joined(range, [least[i], most[i]]));
            slopes.iter_mut().enumerate().for_each(|(i, slope)| *slope = (least[i] + most[i]) / 2.0);
        }
        let tamed =
            |value: &mut f64| *value = if value.is_finite() { task.share_outside * *value } else { 0.0 };
        // What is beyond a wall is put back inside, so nothing may be made there.
        let within_walls = padding.row_within_walls(j);
        for line in rates.chunks_exact_mut(nodes.stride).chain([slopes]) {
            line[..inside.start].iter_mut().for_each(tamed);
            line[inside.end..].iter_mut().for_each(tamed);
            line[..within_walls.start].fill(0.0);
            line[within_walls.end..].fill(0.0);
        }
        nodes.project(rates, &mut row);
        padding.mesh.x.close(&mut row);
        Ok(range)
    }
}

/// The least and the largest ∂s/∂u in each cell. One that has no value counts as zero.
fn slope_ranges(slopes: &[f64], least: &mut [f64], most: &mut [f64]) {
    with_lanes!(|simd| {
        let vectors = least.len() / width(simd);
        for vector in 0..vectors {
            let (mut low, mut high) = (splat(simd, f64::INFINITY), splat(simd, f64::NEG_INFINITY));
            for n in (vector..slopes.len() / width(simd)).step_by(vectors) {
                let slope = load(simd, slopes, n);
                let slope = slope.abs().simd_lt(f64::INFINITY).select(slope, zero(simd));
                (low, high) = (smaller(low, slope), larger(high, slope));
            }
            store(simd, least, vector, low);
            store(simd, most, vector, high);
        }
    });
}

fn position(padding: &Padding, is_clamped: bool, cell: [usize; 2], place: [f64; 2]) -> [f64; 2] {
    let point = padding.grid_point(cell, place);
    padding.domain.position(if is_clamped { padding.domain.nearest_inside(point) } else { point })
}
