//! Galerkin's method for an implicit stage, in cells that have quadrature rules of their own.
//!
//! Solved at single points, a fast sink in a part of a cell would empty only that part.

use std::iter::zip;
use std::ops::Range;

use eldg_mesh::lanes::WIDEST;

use super::elimination::{Growth, eliminate};

#[derive(Clone, Default)]
pub struct Projection {
    /// The number of modes in a cell.
    pub modes: usize,
    /// Each cell's points.
    pub runs: Vec<Range<usize>>,
    pub weights: Vec<f64>,
    /// The values of the modes at each point. Those that the cells lack are zero.
    pub basis: Vec<Modes>,
}

pub type Modes = [f64; 10];

impl Projection {
    /// The projection of a function on a cell's modes, given its value at each point.
    pub fn moments(&self, cell: usize, value: impl Fn(usize) -> f64) -> Modes {
        let mut sums = Modes::default();
        for n in self.runs[cell].clone() {
            let weighted = self.weights[n] * value(n);
            zip(&mut sums, self.basis[n]).for_each(|(sum, phi)| *sum += weighted * phi);
        }
        sums
    }

    /// Writes the values of a polynomial at a cell's points.
    pub fn evaluate(&self, cell: usize, modes: &Modes, values: &mut [f64]) {
        for n in self.runs[cell].clone() {
            values[n] = zip(self.basis[n], modes).map(|(phi, u)| phi * u).sum();
        }
    }

    /// Turns `steps` from b into δ, such that A δ − b has no moments and `about` + δ is a polynomial.
    pub fn solve(
        &self,
        matrix: &[Vec<f64>],
        about: &[Vec<f64>],
        steps: &mut [Vec<f64>],
    ) -> Result<(), Growth> {
        let (fields, modes, cells) = (steps.len(), self.modes, self.runs.len());
        let lists = |count: usize| vec![vec![0.0; cells.next_multiple_of(WIDEST)]; count];
        let (mut entries, mut right) = (lists((fields * modes).pow(2)), lists(fields * modes));
        let store = |lists: &mut [Vec<f64>], cell: usize, moments: Modes| {
            zip(&mut lists[..modes], moments).for_each(|(list, moment)| list[cell] = moment);
        };
        for (cell, (r, row)) in
            (0..cells).flat_map(|cell| matrix.chunks(fields).enumerate().map(move |row| (cell, row)))
        {
            let known = |n: usize| {
                steps[r][n] + zip(row, about).map(|(entry, about)| entry[n] * about[n]).sum::<f64>()
            };
            store(&mut right[r * modes..], cell, self.moments(cell, known));
            for (m, c) in (0..modes).flat_map(|m| (0..fields).map(move |c| (m, c))) {
                let first = ((r * modes + m) * fields + c) * modes;
                store(&mut entries[first..], cell, self.moments(cell, |n| row[c][n] * self.basis[n][m]));
            }
        }
        let [mut scratch, mut is_used] = [(); 2].map(|()| right[0].clone());
        is_used[..cells].fill(1.0);
        eliminate(&mut entries, &mut right, &mut scratch, &is_used)?;
        for (steps, (about, lists)) in zip(steps, zip(about, right.chunks(modes))) {
            for cell in 0..cells {
                self.evaluate(
                    cell,
                    &std::array::from_fn(|m| lists.get(m).map_or(0.0, |list| list[cell])),
                    steps,
                );
            }
            zip(&mut steps[..self.weights.len()], about).for_each(|(step, about)| *step -= about);
        }
        Ok(())
    }
}
