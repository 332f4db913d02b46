//! A system on its grid, with its sides and its bed.

use std::sync::Arc;

use eldg_formula::Program;
use eldg_mesh::lanes::*;
use eldg_mesh::{Grid, MAX_FIELDS, NO_RANGE, State, joined, parallel};

use super::batch::{Batch, Lines};
use super::bed::Bed;
use super::equations::{Direction, Equations};
use super::riemann::RiemannSolver;

#[derive(Clone)]
pub struct Problem {
    pub grid: Grid,
    pub equations: Arc<dyn Equations>,
    pub riemann_solver: RiemannSolver,
    /// For each field that is a component of a vector, its direction. A wall across that direction reverses it.
    pub components: Vec<Option<usize>>,
    /// For each open side that is given any value.
    pub outside: Vec<Option<Outside>>,
    pub bed: Option<Bed>,
}

/// The state beyond a side.
#[derive(Clone)]
pub struct Outside {
    /// It takes the state inside as its fields, and then the bed.
    pub program: Program,
    /// How many of its variables are given. The others are those inside.
    pub given: usize,
}

impl Problem {
    pub(super) fn count(&self) -> usize {
        self.components.len()
    }

    /// The conserved quantities and the bed.
    pub(super) fn count_with_bed(&self) -> usize {
        self.count() + usize::from(self.bed.is_some())
    }

    /// The columns, padded to whole vectors.
    pub(super) fn padded(&self) -> usize {
        self.grid.x.cells.next_multiple_of(WIDEST)
    }

    /// The factor by which a wall across `axis` multiplies a field.
    pub(super) fn reflection(&self, field: usize, axis: usize) -> f64 {
        if self.components.get(field) == Some(&Some(axis)) { -1.0 } else { 1.0 }
    }

    /// The slowest and the fastest wave of any cell's mean, in each direction.
    ///
    /// # Errors
    /// The first cell whose mean is not admissible.
    pub fn speeds(&self, state: &State) -> Result<[[f64; 2]; 2], [usize; 2]> {
        let (count, [columns, rows]) = (self.count(), [self.grid.x.cells, self.grid.y.cells]);
        let height = parallel::band_height(rows, columns);
        let of_band = |&first: &usize| {
            let ([mut means, mut speeds], mut ranges) =
                ([(); 2].map(|()| Batch::of_states(count, self.padded())), [[0.0; 2]; 2]);
            ranges[..self.grid.dimensions].fill(NO_RANGE);
            for j in first..rows.min(first + height) {
                for n in 0..count {
                    let (own, padding) = means.line_mut(n).split_at_mut(columns);
                    own.copy_from_slice(&state[n].row(j).line(0)[..columns]);
                    padding.fill(own[0]);
                }
                for axis in 0..self.grid.dimensions {
                    self.equations.speeds(axis, &means, &mut speeds);
                    let range = with_lanes!(|simd| finite_range(simd, speeds.read(), count));
                    let is_faulty =
                        |&i: &usize| !(speeds.line(count)[i] + speeds.line(count + 1)[i]).is_finite();
                    let range = range.ok_or_else(|| [(0..columns).find(is_faulty).unwrap_or(0), j])?;
                    ranges[axis] = joined(ranges[axis], range);
                }
            }
            Ok(ranges)
        };
        let bands = parallel::map(&(0..rows).step_by(height).collect::<Vec<_>>(), of_band);
        bands
            .into_iter()
            .try_fold([NO_RANGE; 2], |all, band| band.map(|own| [0, 1].map(|c| joined(all[c], own[c]))))
    }
}

/// The least of one line and the greatest of the next, if all their values are finite.
#[inline(always)]
fn finite_range<S: Simd>(simd: S, batch: Lines<&[f64]>, line: usize) -> Option<[f64; 2]> {
    let ([mut low, mut high], mut sum) = (batch.load_all(simd, [line, line + 1], 0), zero(simd));
    for point in batch.vectors(simd) {
        let own = batch.load_all(simd, [line, line + 1], point);
        (low, high, sum) = (smaller(low, own[0]), larger(high, own[1]), sum + own[0] + own[1]);
    }
    sum.reduce_sum().is_finite().then_some([low.reduce_min(), high.reduce_max()])
}

#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub problem: &'a Problem,
    pub time: f64,
    pub size: f64,
    /// They must be zero unless that direction is periodic and there is no bed.
    pub mesh_speeds: [f64; 2],
}

impl Step<'_> {
    pub(super) fn direction(&self, axis: usize) -> Direction {
        Direction { axis, mesh_speed: self.mesh_speeds[axis] }
    }

    /// Δt / Δx
    pub(super) fn ratio(&self, axis: usize) -> f64 {
        self.size / self.problem.grid.axis(axis).spacing()
    }
}

/// For each field, what came in through each side, and what the bed produced.
#[derive(Clone, Copy, Default)]
pub struct Budget {
    pub crossed: [[f64; 4]; MAX_FIELDS],
    pub produced: [f64; MAX_FIELDS],
}

impl Budget {
    pub(super) fn add(&mut self, factor: f64, other: &Self) {
        let own = self.crossed.as_flattened_mut().iter_mut().chain(&mut self.produced);
        own.zip(other.crossed.as_flattened().iter().chain(&other.produced))
            .for_each(|(own, other)| *own += factor * other);
    }
}
