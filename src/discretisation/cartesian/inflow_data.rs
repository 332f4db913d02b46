//! The values that ghost points need in order to enter the domain with the boundary value. Along a characteristic,
//!
//! ```text
//! du/dt = s(x, t, fields) − u ∇·a
//! ```
//!
//! is integrated backwards, from the boundary value to the start of the step. The step's own compression and sources
//! then restore that value as the point enters. Other fields, which do not enter along the path, are taken as constant
//! at their value on the side.

use eldg_formula::Variable;
use eldg_mesh::State;

use super::paths::Segment;
use super::{BoundaryValue, OutsideSource, PaddedGrid};

/// Integrated backwards, a decay grows and may blow up. So the sources act for at most this time, in units of
/// 1 / |∂s/∂u|.
const MAX_GROWTH: f64 = 1.5;
/// For the same reason, their rate is clamped to this many times |s| + |u ∂s/∂u| at the boundary value.
const MAX_RATE_RATIO: f64 = 4.0;

/// The data that determine the inflow during one step. The slices have one item for each field.
#[derive(Clone, Copy)]
pub(crate) struct InflowData<'a> {
    pub(crate) paddings: &'a [PaddedGrid],
    pub(crate) values: &'a [BoundaryValue],
    pub(crate) source: Option<&'a OutsideSource>,
    /// The fraction of the reaction that acts outside the domain.
    pub(crate) fraction: f64,
    /// The constants that are subtracted before the linear step.
    pub(crate) backgrounds: &'a [f64],
    pub(crate) solution: &'a State,
    pub(crate) time: f64,
    /// Boundary values and sources are evaluated no later than this, because one of them switches just after it. A
    /// ghost cell that held the jump would let some of it in early.
    pub(crate) last_time: f64,
}

impl InflowData<'_> {
    pub(crate) fn place(&self, [x, y, _]: [f64; 3], time: f64) -> [f64; 3] {
        let [x, y] = self.paddings[0].domain.position([x, y]);
        [x, y, time.min(self.last_time)]
    }

    /// The largest |∂s/∂u| for the values on the sides during a step.
    pub(crate) fn stiffness(&self, size: f64) -> f64 {
        let (Some(source), padding) = (self.source, &self.paddings[0]) else { return 0.0 };
        let mut largest = 0.0;
        for (side, _) in padding.domain.sides().filter(|&(side, _)| padding.depth(side) > 0) {
            let at_times = |[x, y]: [f64; 2]| {
                [0.0, 0.5, 1.0].map(|fraction| self.place([x, y, 0.0], self.time + fraction * size))
            };
            let places: Vec<_> = padding.domain.face_middles(side).flat_map(at_times).collect();
            let values = |&variable: &Variable| match variable {
                Variable::Field(n) if self.paddings[n].domain.boundary(side).takes_boundary_value() => {
                    self.values[n].at(&places)
                }
                _ => self.inside(variable, &places),
            };
            let values: Vec<_> = source.variables.iter().map(values).collect();
            largest = source.stiffness(&places, &values).into_iter().fold(largest, f64::max);
        }
        largest
    }

    /// A variable of the present solution, at the domain's nearest point to each of the `places`.
    fn inside(&self, variable: Variable, places: &[[f64; 3]]) -> Vec<f64> {
        /// The step of central differences, in cells.
        const NEAR: f64 = 1e-4;
        let mesh = &self.paddings[0].domain;
        let at = |&[x, y, _]: &[f64; 3]| {
            let [x, y] = mesh.nearest_inside([mesh.x.grid(x), mesh.y.grid(y)]);
            let (column, row) = (mesh.locate_x(x), mesh.locate_y(y));
            let value = |n: usize, [dx, dy]: [f64; 2]| {
                self.solution[n].value((column.0, column.1 + dx), (row.0, row.1 + dy))
            };
            match variable {
                Variable::Field(n) => value(n, [0.0; 2]),
                Variable::Slope(n, c) => {
                    let [before, after] =
                        [-NEAR, NEAR].map(|by| value(n, if c == 0 { [by, 0.0] } else { [0.0, by] }));
                    (after - before) / (2.0 * NEAR * mesh.width(column.0) * mesh.axis(c).spacing())
                }
                _ => 0.0,
            }
        };
        places.iter().map(at).collect()
    }

    /// Each field at the start of each path, given its value `at_entry`, by RK4 on v = (u − background) exp G.
    ///
    /// NaN marks a field that does not enter. The result is also NaN on a path longer than `needed_within`, if the
    /// sources are too stiff to be integrated back along all of it.
    pub(crate) fn carried_back(
        &self,
        paths: &[Segment],
        at_entry: &[Vec<f64>],
        needed_within: f64,
    ) -> Vec<Vec<f64>> {
        let decompressed = |(at_entry, background): (&Vec<f64>, &f64)| {
            paths.iter().zip(at_entry).map(|(path, u)| (u - background) * path.states[1][2].exp()).collect()
        };
        let mut starts: Vec<Vec<f64>> = at_entry.iter().zip(self.backgrounds).map(decompressed).collect();
        if let Some(source) = self.source {
            self.integrate_sources_back(source, paths, at_entry, needed_within, &mut starts);
        }
        for (starts, background) in starts.iter_mut().zip(self.backgrounds) {
            starts.iter_mut().for_each(|v| *v += background);
        }
        starts
    }

    fn integrate_sources_back(
        &self,
        source: &OutsideSource,
        paths: &[Segment],
        at_entry: &[Vec<f64>],
        needed_within: f64,
        starts: &mut [Vec<f64>],
    ) {
        let fields = starts.len();
        let ends: Vec<_> =
            paths.iter().map(|path| self.place(path.states[1], self.time + path.duration)).collect();
        let mut entering: Vec<_> =
            source.variables.iter().map(|&variable| self.inside(variable, &ends)).collect();
        for (value, &given) in entering.iter_mut().flatten().zip(at_entry.iter().flatten()) {
            *value = if given.is_nan() { *value } else { given };
        }
        let stiffness: Vec<_> =
            source.stiffness(&ends, &entering).iter().map(|rate| self.fraction * rate).collect();
        let durations: Vec<_> =
            paths.iter().zip(&stiffness).map(|(path, rate)| path.duration.min(MAX_GROWTH / rate)).collect();
        // Each step is at most half of the sources' time scale.
        let count = durations
            .iter()
            .zip(&stiffness)
            .fold(1.0, |max, (time, rate)| (2.0 * time * rate).ceil().max(max));
        let sizes: Vec<_> = (0..paths.len())
            .map(|k| entering[..fields].iter().map(|u| u[k].abs()).fold(0.0, f64::max))
            .collect();
        let pairs = || {
            (0..fields)
                .flat_map(|n| (0..paths.len()).map(move |k| (n, k)))
                .filter(|&(n, k)| !at_entry[n][k].is_nan())
        };
        let (mut values, mut changes) = (entering.clone(), vec![vec![0.0; paths.len()]; fields]);
        for step in 0..count as usize {
            let before = starts.to_vec();
            for (fraction, weight) in [(0.0, 1.0 / 6.0), (0.5, 1.0 / 3.0), (0.5, 1.0 / 3.0), (1.0, 1.0 / 6.0)]
            {
                let left = 1.0 - (step as f64 + fraction) / count;
                let on_path = |path: &Segment| {
                    let state = path.at(left).0;
                    (self.place(state, self.time + left * path.duration), state[2].exp())
                };
                let (places, compressions): (Vec<_>, Vec<_>) = paths.iter().map(on_path).unzip();
                for (n, k) in pairs() {
                    values[n][k] =
                        self.backgrounds[n] + (before[n][k] + fraction * changes[n][k]) / compressions[k];
                }
                let [unchanged, rates] =
                    [&entering, &values].map(|values| source.rates(self.fraction, &places, values));
                for (n, k) in pairs() {
                    let max = MAX_RATE_RATIO * (unchanged[n][k].abs() + stiffness[k] * sizes[k]);
                    changes[n][k] = -durations[k] / count * compressions[k] * rates[n][k].max(-max).min(max);
                    starts[n][k] += weight * changes[n][k];
                }
            }
        }
        for (n, k) in
            pairs().filter(|&(_, k)| durations[k] < paths[k].duration && paths[k].duration > needed_within)
        {
            starts[n][k] = f64::NAN;
        }
    }
}
