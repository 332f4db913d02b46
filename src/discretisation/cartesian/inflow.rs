//! Fills the ghost cells with what will flow in, for the fields that one velocity carries.
//!
//! Each ghost point's characteristic is traced forward to the boundary, where u is the boundary value g, and
//! `inflow_data` integrates that value back. A point that does not enter soon is extrapolated from the nearest cell,
//! with a shift to match g where the flow enters. Both continue a smooth solution without loss of order.

use std::ops::Range;

use eldg_kernels::undefined::Undefined;
use eldg_mesh::{Boundary, Field, NO_RANGE, Nodes, Side, continued_value, joined, parallel};

use super::paths::{PathState, Segment, Tracer};
use super::{Extended, InflowData};

/// Bounds the cost of tracing: paths are traced for two steps, plus the time to cross this many cells at the largest
/// speed. Slower inflow is extrapolated.
const HORIZON: f64 = 12.0;
/// The length of one RK4 step along a path, in cells at the largest speed. It trades accuracy for cost.
const STRIDE: f64 = 4.0;
/// A formula may switch just as the step starts or ends, so it is evaluated this fraction of the step inside.
const JUST_AFTER: f64 = 1e-10;
/// The number of ghost cells in one thread's task.
const BATCH: usize = 48;

pub(crate) struct Inflow<'a> {
    pub(crate) data: InflowData<'a>,
    pub(crate) fields: &'a [usize],
    pub(crate) nodes: &'a Nodes,
    pub(crate) velocity: &'a Extended<'a>,
    /// Whether the velocity has a divergence. `None` in the advective form, where that does not change u.
    pub(crate) compresses: Option<bool>,
    pub(crate) size: f64,
    /// The time in which the fastest flow crosses a cell.
    pub(crate) cell_time: f64,
}

/// For how long paths are traced from the start of a step.
pub(crate) fn horizon(size: f64, cell_time: f64) -> f64 {
    2.0 * size + HORIZON * cell_time
}

/// Bounds on what a field's ghost cells took from the boundary.
#[derive(Clone, Copy)]
pub(crate) struct InflowBounds {
    /// The range of the boundary values that enter in the step.
    pub(crate) range: [f64; 2],
    /// The largest |u| at any ghost point, even one that enters later: its cell's polynomial lets some in early.
    pub(crate) peak: f64,
}

/// A Gauss point of a ghost cell.
struct GhostPoint {
    start: PathState,
    /// The domain's nearest point, and the side that the point lies furthest beyond.
    nearest: PathState,
    side: Side,
    /// Whether the flow enters there at either end of the step, and on average.
    may_enter: bool,
    enters: bool,
}

impl Inflow<'_> {
    /// Fills the ghost cells of its fields in `padded`. Those outside the `affecting` columns and rows only repeat the
    /// mean of the nearest cell in them.
    pub(crate) fn fill(
        &self,
        affecting: [Range<usize>; 2],
        padded: &mut [Field],
    ) -> Result<Vec<InflowBounds>, Undefined> {
        let InflowData { paddings, solution, .. } = self.data;
        let is_in_wall = |n: usize, [i, j]: [usize; 2]| !paddings[n].row_within_walls(j).contains(&i);
        let nearest =
            |cell: [usize; 2]| [0, 1].map(|c| cell[c].clamp(affecting[c].start, affecting[c].end - 1));
        let ghosts = paddings[0].ghosts().filter(|&cell| nearest(cell) == cell);
        let cells: Vec<_> =
            ghosts.filter(|&cell| !self.fields.iter().all(|&n| is_in_wall(n, cell))).collect();
        let ranges: Vec<_> = solution.iter().map(Field::range_of_means).collect();
        let (batches, points): (Vec<_>, _) = (cells.chunks(BATCH).collect(), &self.nodes.points);
        let mut all_bounds = vec![InflowBounds { range: NO_RANGE, peak: 0.0 }; self.fields.len()];
        for (cells, results) in
            batches.iter().zip(parallel::map(&batches, |cells| self.values(cells, &ranges)))
        {
            for ((&n, total), (values, InflowBounds { range, peak })) in
                self.fields.iter().zip(&mut all_bounds).zip(results?)
            {
                *total = InflowBounds { range: joined(total.range, range), peak: total.peak.max(peak) };
                for (&[i, j], values) in cells.iter().zip(values.chunks_exact(points.len())) {
                    // Subtracting the first value makes the projection of a constant exact.
                    let mut modes = [0.0; 10];
                    for ((value, point), basis) in values.iter().zip(points).zip(&self.nodes.basis) {
                        modes
                            .iter_mut()
                            .zip(basis)
                            .for_each(|(sum, phi)| *sum += (value - values[0]) * point[2] * phi);
                    }
                    modes[0] += values[0];
                    let (count, mut row) = (padded[n].modes.len(), padded[n].row_mut(j));
                    (0..count).for_each(|m| row.line(m)[i] = modes[m]);
                }
            }
        }
        for &n in self.fields {
            for cell @ [i, j] in
                paddings[n].ghosts().filter(|&cell| is_in_wall(n, cell) || nearest(cell) != cell)
            {
                let ([column, row], modes) = (nearest(cell), padded[n].modes.len());
                let mean = if is_in_wall(n, cell) { 0.0 } else { padded[n].row(row).line(0)[column] };
                let mut row = padded[n].row_mut(j);
                (0..modes).for_each(|m| row.line(m)[i] = if m == 0 { mean } else { 0.0 });
            }
            (0..paddings[n].mesh.y.cells).for_each(|j| paddings[n].mesh.x.close(&mut padded[n].row_mut(j)));
        }
        Ok(all_bounds)
    }

    fn points(&self, cells: &[[usize; 2]]) -> Vec<GhostPoint> {
        let padding = &self.data.paddings[0];
        let in_cell = |&cell: &[usize; 2]| {
            self.nodes.points.iter().map(move |&[xi, eta, _]| padding.grid_point(cell, [xi, eta]))
        };
        let starts: Vec<_> = cells.iter().flat_map(in_cell).map(|[x, y]| [x, y, 0.0]).collect();
        let nearest: Vec<_> = starts.iter().map(|&start| self.nearest(start)).collect();
        let tracer = Tracer { padding, velocity: self.velocity, compresses: false };
        let [early, late] = [JUST_AFTER, 1.0 - JUST_AFTER]
            .map(|fraction| tracer.rates(self.data.time + fraction * self.size, &nearest));
        let point = |k: usize| {
            let (start, nearest) = (starts[k], nearest[k]);
            let enters = |rate: PathState| (0..2).any(|c| (nearest[c] - start[c]) * rate[c] > 0.0);
            let direction = usize::from((start[1] - nearest[1]).abs() >= (start[0] - nearest[0]).abs());
            GhostPoint {
                start,
                nearest,
                side: Side { direction, is_high: start[direction] > nearest[direction] },
                may_enter: enters(early[k]) || enters(late[k]),
                enters: enters([0, 1, 2].map(|c| early[k][c] + late[k][c])),
            }
        };
        (0..starts.len()).map(point).collect()
    }

    /// For each of its fields, u at the Gauss points of some ghost cells. `ranges` are those of the solution.
    fn values(
        &self,
        cells: &[[usize; 2]],
        ranges: &[[f64; 2]],
    ) -> Result<Vec<(Vec<f64>, InflowBounds)>, Undefined> {
        let (InflowData { paddings, values, source, solution, time, .. }, points) =
            (self.data, self.points(cells));
        let is_given = |n: usize, point: &GhostPoint| {
            point.may_enter
                && self.fields.contains(&n)
                && paddings[n].domain.boundary(point.side).takes_boundary_value()
        };
        let compresses =
            self.compresses.is_some_and(|compresses| compresses || self.velocity.extension.is_reflected);
        let is_constant =
            !compresses && source.is_none() && self.fields.iter().all(|&n| values[n].is_constant);
        let traced: Vec<_> = (0..points.len())
            .filter(|&k| !is_constant && self.fields.iter().any(|&n| is_given(n, &points[k])))
            .collect();
        let tracer = Tracer { padding: &paddings[0], velocity: self.velocity, compresses };
        let paths =
            tracer.trace(&traced.iter().map(|&k| points[k].start).collect::<Vec<_>>(), time, &self.steps());
        let (which, paths): (Vec<usize>, Vec<_>) =
            traced.iter().zip(paths).filter_map(|(k, path)| Some((k, path?))).unzip();
        let at_entry = (0..solution.len())
            .map(|n| self.entry_values(n, &paths, |path| is_given(n, &points[which[path]])));
        let at_entry = at_entry.collect::<Result<Vec<_>, _>>()?;
        // A point that enters after the step is extrapolated instead, if its sources are too stiff to integrate back.
        let carried = self.data.carried_back(&paths, &at_entry, self.size + self.cell_time);

        let of_field = |&n: &usize| {
            let (domain, given): (_, Vec<_>) =
                (&paddings[n].domain, (0..points.len()).filter(|&k| is_given(n, &points[k])).collect());
            let places: Vec<_> = given
                .iter()
                .map(|&k| self.data.place(points[k].nearest, time + JUST_AFTER * self.size))
                .collect();
            let mut dirichlet = vec![f64::NAN; points.len()];
            let on_boundary = values[n].checked(&places).map_err(|fault| fault.of_field(n))?;
            given.into_iter().zip(on_boundary).for_each(|(k, value)| dirichlet[k] = value);
            let mut values = if is_constant { dirichlet.clone() } else { vec![f64::NAN; points.len()] };
            which.iter().zip(&carried[n]).for_each(|(&k, &value)| values[k] = value);
            for (value, GhostPoint { nearest, side, .. }) in values
                .iter_mut()
                .zip(&points)
                .filter(|(_, point)| point.may_enter && domain.boundary(point.side) == Boundary::Outflow)
            {
                *value = continued_value(domain, &solution[n], *side, nearest[1 - side.direction]);
            }
            let in_step = at_entry[n].iter().zip(&paths).filter(|(_, path)| path.duration <= self.size);
            let entered = dirichlet.iter().chain(in_step.map(|(value, _)| value));
            let bounds = InflowBounds {
                range: entered.fold(NO_RANGE, |range, &value| joined(range, [value; 2])),
                peak: values
                    .iter()
                    .filter(|value| value.is_finite())
                    .fold(0.0, |peak, value| value.abs().max(peak)),
            };
            for ((value, point), dirichlet) in
                values.iter_mut().zip(&points).zip(dirichlet).filter(|((value, _), _)| !value.is_finite())
            {
                let dirichlet = Some(dirichlet).filter(|g| point.enters && g.is_finite());
                *value = self.extrapolated(&solution[n], point, dirichlet, ranges[n]);
            }
            Ok((values, bounds))
        };
        self.fields.iter().map(of_field).collect()
    }

    /// A field's polynomial, extrapolated to a ghost point. It is shifted to match the `dirichlet` value, if any.
    fn extrapolated(
        &self,
        field: &Field,
        GhostPoint { start, nearest, .. }: &GhostPoint,
        dirichlet: Option<f64>,
        range: [f64; 2],
    ) -> f64 {
        let domain = &self.data.paddings[0].domain;
        let (x, y, offset) =
            (domain.locate_x(nearest[0]), domain.locate_y(nearest[1]), [0, 1].map(|c| start[c] - nearest[c]));
        // The Runge–Kutta stages read no further, and extrapolation amplifies oscillations with the distance.
        let (furthest, width) = (field.degree as f64 + 1.0, domain.width(x.0));
        if dirichlet.is_none() && offset[0].abs().max(offset[1].abs() * width) > furthest * width {
            // This far downstream, the value cannot affect the domain.
            return field.row(y.0).line(0)[x.0];
        }
        let [dx, dy] = [offset[0] / width, offset[1]].map(|d| d.clamp(-furthest, furthest));
        let shift = dirichlet.map_or(0.0, |g| g - field.value(x, y));
        let value = field.value((x.0, x.1 + dx), (y.0, y.1 + dy)) + shift;
        let [low, high] = dirichlet.map_or(range, |g| joined(range, [g; 2]));
        value.max(low - (high - low)).min(high + (high - low))
    }

    /// The sizes of the RK4 steps along the paths. One ends where the time step ends, since the velocity may switch
    /// there.
    fn steps(&self) -> Vec<f64> {
        let stride = STRIDE * self.cell_time;
        let divide = |span: f64| {
            let count = (span / stride).ceil().max(1.0);
            std::iter::repeat_n(span / count, count as usize)
        };
        divide(self.size).chain(divide(horizon(self.size, self.cell_time) - self.size)).collect()
    }

    /// The nearest point of the domain.
    fn nearest(&self, state: PathState) -> PathState {
        let [x, y] = self.data.paddings[0].domain.nearest_inside([state[0], state[1]]);
        [x, y, 0.0]
    }

    /// A field's g at the end of each chosen path, and NaN on the others. Past a corner or after the step, g may be
    /// undefined. It is then taken at the nearest place and time within them.
    fn entry_values(
        &self,
        field: usize,
        paths: &[Segment],
        is_chosen: impl Fn(usize) -> bool,
    ) -> Result<Vec<f64>, Undefined> {
        let (data, value) = (&self.data, &self.data.values[field]);
        let places: Vec<_> =
            paths.iter().map(|path| data.place(path.states[1], data.time + path.duration)).collect();
        let mut values = value.at(&places);
        (0..paths.len()).filter(|&k| !is_chosen(k)).for_each(|k| values[k] = f64::NAN);
        let undefined: Vec<_> =
            (0..paths.len()).filter(|&k| is_chosen(k) && !values[k].is_finite()).collect();
        let fallback = |&k: &usize| {
            data.place(self.nearest(paths[k].states[1]), data.time + paths[k].duration.min(self.size))
        };
        let others = value
            .checked(&undefined.iter().map(fallback).collect::<Vec<_>>())
            .map_err(|fault| fault.of_field(field))?;
        undefined.into_iter().zip(others).for_each(|(k, value)| values[k] = value);
        Ok(values)
    }
}
