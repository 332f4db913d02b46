//! Fills the ghost cells with what will flow in.
//!
//! A ghost point's characteristic is followed forward to the boundary, where u is the boundary value g. From there,
//!
//! ```text
//! du/dt = s(x, t, u) − u ∇·a
//! ```
//!
//! is integrated back to the start of the step, so that the step's own compression and source bring u to g again
//! as it enters. A point that does not enter soon takes the polynomial of the nearest cell of the domain, which is
//! shifted to meet g where the flow enters. Either way the ghost cells continue a smooth solution to its own order.

use super::paths::{Arc, Paths, State};
use super::{BoundaryValue, Extension, Padding, Undefined};
use crate::mesh::{Field, NO_RANGE, Nodes, joined};
use crate::parallel;

/// How far paths are followed beyond two steps, in cells at the largest speed. Slower inflow is extrapolated.
const HORIZON: f64 = 12.0;
/// The length of one step along a path, in cells at the largest speed.
const STRIDE: f64 = 4.0;
/// Run backwards, a decay grows, and may blow up. So the source acts on a path for at most this over |∂s/∂u|,
const MOST_GROWTH: f64 = 1.5;
/// and at most this many times as fast as |s| + |u ∂s/∂u|, with u as it enters.
const MOST_SPEEDING: f64 = 4.0;
/// A formula may switch just as the step starts or ends, so it is read this share of the step further in.
const JUST_AFTER: f64 = 1e-10;
/// Ghost cells that are filled together.
const BATCH: usize = 48;

/// The source at places `[x, y, t]` for values of u.
type Rates<'a> = dyn Fn(&[[f64; 3]], &[f64]) -> Vec<f64> + Sync + 'a;

pub(crate) struct Inflow<'a> {
    pub(crate) padding: &'a Padding,
    pub(crate) nodes: &'a Nodes,
    pub(crate) velocity: &'a Extension,
    pub(crate) value: &'a BoundaryValue,
    /// The source as it acts outside, and |∂s/∂u| of that.
    pub(crate) source: Option<[&'a Rates<'a>; 2]>,
    /// Whether the velocity has a divergence, or `None` if that leaves u as it is.
    pub(crate) compresses: Option<bool>,
    /// The constant that the linear step leaves out.
    pub(crate) background: f64,
    pub(crate) solution: &'a Field,
    pub(crate) time: f64,
    pub(crate) size: f64,
    /// The time in which the fastest flow crosses a cell.
    pub(crate) cell_time: f64,
    /// The boundary value or the source switches just after this, and is read no later. A ghost cell that held the
    /// jump would let some of it in early, and so get its mass wrong.
    pub(crate) last_time: f64,
}

/// For how long paths are followed from the start of a step.
pub(crate) fn horizon(size: f64, cell_time: f64) -> f64 {
    2.0 * size + HORIZON * cell_time
}

/// What the ghost cells were given.
#[derive(Clone, Copy)]
pub(crate) struct Supply {
    /// The range of the boundary values that enter in the step.
    pub(crate) range: [f64; 2],
    /// The largest |u| that any point took from the boundary. A cell's polynomial brings some of it in early.
    pub(crate) peak: f64,
}

impl Inflow<'_> {
    /// Fills the ghost cells of `padded`.
    pub(crate) fn fill(&self, padded: &mut Field) -> Result<Supply, Undefined> {
        let padding = self.padding;
        let is_in_wall = |&[i, j]: &[usize; 2]| !padding.row_within_walls(j).contains(&i);
        let (in_walls, cells): (Vec<_>, Vec<_>) = padding.ghosts().partition(is_in_wall);
        let (batches, range): (Vec<_>, _) = (cells.chunks(BATCH).collect(), self.solution.range_of_means());
        let results = parallel::map(&batches, |cells| self.values(cells, range));
        let (mut total, points) = (Supply { range: NO_RANGE, peak: 0.0 }, &self.nodes.points);
        for (cells, result) in batches.iter().zip(results) {
            let (values, Supply { range, peak }) = result?;
            total = Supply { range: joined(total.range, range), peak: total.peak.max(peak) };
            for (&[i, j], values) in cells.iter().zip(values.chunks_exact(points.len())) {
                for m in 0..padded.modes.len() {
                    let terms = values.iter().zip(points).zip(&self.nodes.basis);
                    let mode: f64 =
                        terms.map(|((value, point), basis)| (value - values[0]) * point[2] * basis[m]).sum();
                    padded.row_mut(j).line(m)[i] = if m == 0 { values[0] + mode } else { mode };
                }
            }
        }
        for [i, j] in in_walls {
            (0..padded.modes.len()).for_each(|m| padded.row_mut(j).line(m)[i] = 0.0);
        }
        (0..padding.mesh.y.cells).for_each(|j| padding.mesh.x.close(&mut padded.row_mut(j)));
        Ok(total)
    }

    /// u at the Gauss points of some ghost cells. `range` is that of the solution.
    fn values(&self, cells: &[[usize; 2]], range: [f64; 2]) -> Result<(Vec<f64>, Supply), Undefined> {
        let (padding, domain) = (self.padding, &self.padding.domain);
        let start = |cell: [usize; 2], &[xi, eta, _]: &[f64; 3]| {
            let [x, y] = padding.grid_point(cell, [xi, eta]);
            [x, y, 0.0]
        };
        let starts: Vec<_> = cells
            .iter()
            .flat_map(|&cell| self.nodes.points.iter().map(move |point| start(cell, point)))
            .collect();
        let nearest: Vec<_> = starts.iter().map(|&start| self.nearest(start)).collect();
        let mut paths = Paths { padding, velocity: self.velocity, compresses: false };
        let [early, late] =
            [JUST_AFTER, 1.0 - JUST_AFTER].map(|share| paths.rates(self.time + share * self.size, &nearest));
        let enters = |n: usize, rate: State| (0..2).any(|c| (nearest[n][c] - starts[n][c]) * rate[c] > 0.0);
        paths.compresses = self.compresses.is_some_and(|compresses| compresses || self.velocity.is_reflected);

        let inflowing: Vec<_> =
            (0..starts.len()).filter(|&n| enters(n, early[n]) || enters(n, late[n])).collect();
        let places: Vec<_> =
            inflowing.iter().map(|&n| self.place(nearest[n], self.time + JUST_AFTER * self.size)).collect();
        let on_boundary = self.value.checked(&places)?;
        let mut values = vec![f64::NAN; starts.len()];
        let mut entered = on_boundary.iter().fold(NO_RANGE, |range, &value| joined(range, [value; 2]));
        if self.value.is_constant && !paths.compresses && self.source.is_none() {
            inflowing.iter().zip(&on_boundary).for_each(|(&n, &value)| values[n] = value);
        } else {
            let from: Vec<_> = inflowing.iter().map(|&n| starts[n]).collect();
            let arcs = inflowing.iter().zip(paths.follow(&from, self.time, &self.steps()));
            let (which, arcs): (Vec<usize>, Vec<_>) = arcs.filter_map(|(n, arc)| Some((n, arc?))).unzip();
            let at_entry = self.entry_values(&arcs)?;
            for (&value, _) in at_entry.iter().zip(&arcs).filter(|(_, arc)| arc.duration <= self.size) {
                entered = joined(entered, [value; 2]);
            }
            which
                .into_iter()
                .zip(self.carried_back(&arcs, at_entry))
                .for_each(|(n, value)| values[n] = value);
        }

        let peak =
            values.iter().filter(|value| value.is_finite()).fold(0.0, |peak, value| value.abs().max(peak));
        let mut held = inflowing.iter().zip(on_boundary).peekable();
        for (n, value) in values.iter_mut().enumerate() {
            let held = held.next_if(|&(&index, _)| index == n).map(|(_, value)| value);
            if !value.is_finite() {
                let held = held.filter(|_| enters(n, [0, 1, 2].map(|c| early[n][c] + late[n][c])));
                let cell = [domain.locate_x(nearest[n][0]), domain.locate_y(nearest[n][1])];
                *value = self.extrapolated(cell, [0, 1].map(|c| starts[n][c] - nearest[n][c]), held, range);
            }
        }
        Ok((values, Supply { range: entered, peak }))
    }

    /// The solution at an `offset` from a place on the boundary, shifted so that it would be `held` there.
    fn extrapolated(
        &self,
        [x, y]: [(usize, f64); 2],
        offset: [f64; 2],
        held: Option<f64>,
        range: [f64; 2],
    ) -> f64 {
        // The Runge–Kutta stages read no further, and wiggles grow fast with the distance.
        let (furthest, width) = (self.solution.degree as f64 + 1.0, self.padding.domain.width(x.0));
        if held.is_none() && offset[0].abs().max(offset[1].abs() * width) > furthest * width {
            // This far downstream, nothing comes back.
            return self.solution.row(y.0).line(0)[x.0];
        }
        let [dx, dy] = [offset[0] / width, offset[1]].map(|d| d.clamp(-furthest, furthest));
        let shift = held.map_or(0.0, |held| held - self.solution.value(x, y));
        let value = self.solution.value((x.0, x.1 + dx), (y.0, y.1 + dy)) + shift;
        let [low, high] = held.map_or(range, |held| joined(range, [held; 2]));
        value.max(low - (high - low)).min(high + (high - low))
    }

    /// The sizes of the steps along the paths. One ends with the step itself, where the velocity may switch.
    fn steps(&self) -> Vec<f64> {
        let stride = STRIDE * self.cell_time;
        let divide = |span: f64| {
            let count = (span / stride).ceil().max(1.0);
            std::iter::repeat_n(span / count, count as usize)
        };
        divide(self.size).chain(divide(horizon(self.size, self.cell_time) - self.size)).collect()
    }

    /// The nearest point of the domain.
    fn nearest(&self, state: State) -> State {
        let [x, y] = self.padding.domain.nearest_inside([state[0], state[1]]);
        [x, y, 0.0]
    }

    fn place(&self, state: State, time: f64) -> [f64; 3] {
        let [x, y] = self.padding.domain.position([state[0], state[1]]);
        [x, y, time.min(self.last_time)]
    }

    /// g at the end of each path. That may be past a corner or after the step, where g need not have a value.
    fn entry_values(&self, arcs: &[Arc]) -> Result<Vec<f64>, Undefined> {
        let places: Vec<_> =
            arcs.iter().map(|arc| self.place(arc.states[1], self.time + arc.duration)).collect();
        let mut values = self.value.at(&places);
        let lacking: Vec<_> = (0..arcs.len()).filter(|&n| !values[n].is_finite()).collect();
        let safer = |&n: &usize| {
            self.place(self.nearest(arcs[n].states[1]), self.time + arcs[n].duration.min(self.size))
        };
        let others = self.value.checked(&lacking.iter().map(safer).collect::<Vec<_>>())?;
        lacking.into_iter().zip(others).for_each(|(n, value)| values[n] = value);
        Ok(values)
    }

    /// u at the start of each path, from u at its end: Runge–Kutta steps on v = (u − background) exp G. It is NaN
    /// where that cannot be known.
    fn carried_back(&self, arcs: &[Arc], at_entry: Vec<f64>) -> Vec<f64> {
        let entries: Vec<_> = arcs
            .iter()
            .zip(&at_entry)
            .map(|(arc, u)| (u - self.background) * arc.states[1][2].exp())
            .collect();
        let Some([source, stiffness]) = self.source else {
            return entries.into_iter().map(|v| v + self.background).collect();
        };
        let ends: Vec<_> =
            arcs.iter().map(|arc| self.place(arc.states[1], self.time + arc.duration)).collect();
        let stiffness = stiffness(&ends, &at_entry);
        let durations: Vec<_> =
            arcs.iter().zip(&stiffness).map(|(arc, rate)| arc.duration.min(MOST_GROWTH / rate)).collect();
        // Each step takes at most half of the source's own time.
        let count = durations
            .iter()
            .zip(&stiffness)
            .fold(1.0, |most, (time, rate)| (2.0 * time * rate).ceil().max(most));
        let (mut starts, mut changes) = (entries, vec![0.0; arcs.len()]);
        for step in 0..count as usize {
            let before = starts.clone();
            for (share, weight) in [(0.0, 1.0 / 6.0), (0.5, 1.0 / 3.0), (0.5, 1.0 / 3.0), (1.0, 1.0 / 6.0)] {
                let left = 1.0 - (step as f64 + share) / count;
                let states: Vec<_> = arcs.iter().map(|arc| arc.at(left).0).collect();
                let place = |(arc, &state): (&Arc, _)| self.place(state, self.time + left * arc.duration);
                let u = |n: usize| self.background + (before[n] + share * changes[n]) / states[n][2].exp();
                let places: Vec<_> = arcs.iter().zip(&states).map(place).collect();
                let unchanged = source(&places, &at_entry);
                let rates = source(&places, &(0..arcs.len()).map(u).collect::<Vec<_>>());
                for n in 0..arcs.len() {
                    let most = MOST_SPEEDING * (unchanged[n].abs() + stiffness[n] * at_entry[n].abs());
                    changes[n] = -durations[n] / count * states[n][2].exp() * rates[n].max(-most).min(most);
                    starts[n] += weight * changes[n];
                }
            }
        }
        // A point that the source cannot be undone for, and that enters only after the step, is left to be extrapolated.
        let is_known =
            |n: usize| durations[n] == arcs[n].duration || arcs[n].duration <= self.size + self.cell_time;
        (0..arcs.len()).map(|n| if is_known(n) { starts[n] + self.background } else { f64::NAN }).collect()
    }
}
