//! Galerkin's method for an implicit stage, in cells that have quadrature rules of their own.
//!
//! Solved at single points, a fast sink in a part of a cell would empty only that part.

use std::iter::zip;
use std::ops::Range;

use eldg_mesh::lanes::WIDEST;

use super::elimination::{Growth, eliminate};

#[derive(Clone, Default)]
pub struct Projection {
    /// Each cell's points.
    pub runs: Vec<Range<usize>>,
    pub weights: Vec<f64>,
    /// The values of the modes at each point.
    pub basis: Vec<Vec<f64>>,
}

impl Projection {
    pub fn moment(&self, cell: usize, mode: usize, value: impl Fn(usize) -> f64) -> f64 {
        self.runs[cell].clone().map(|n| self.weights[n] * self.basis[n][mode] * value(n)).sum()
    }

    /// Turns `steps` from b into δ, such that A δ − b has no moments and `about` + δ is a polynomial.
    pub fn solve(
        &self,
        matrix: &[Vec<f64>],
        about: &[Vec<f64>],
        steps: &mut [Vec<f64>],
    ) -> Result<(), Growth> {
        let (fields, modes, cells) = (steps.len(), self.basis[0].len(), self.runs.len());
        let in_cells = |entry: &dyn Fn(usize) -> f64| -> Vec<f64> {
            (0..cells.next_multiple_of(WIDEST)).map(|cell| entry(cell.min(cells - 1))).collect()
        };
        let unknowns = || (0..fields).flat_map(|field| (0..modes).map(move |mode| (field, mode)));
        let (mut entries, mut right) = (Vec::new(), Vec::new());
        for (r, m) in unknowns() {
            let row = &matrix[r * fields..][..fields];
            let known = |n: usize| {
                steps[r][n] + zip(row, about).map(|(entry, about)| entry[n] * about[n]).sum::<f64>()
            };
            right.push(in_cells(&|cell| self.moment(cell, m, known)));
            for (c, k) in unknowns() {
                entries.push(in_cells(&|cell| self.moment(cell, m, |n| row[c][n] * self.basis[n][k])));
            }
        }
        eliminate(&mut entries, &mut right, &mut in_cells(&|_| 0.0), &in_cells(&|_| 1.0))?;
        for (steps, (about, coefficients)) in zip(steps, zip(about, right.chunks(modes))) {
            for (cell, n) in
                self.runs.iter().enumerate().flat_map(|(cell, run)| run.clone().map(move |n| (cell, n)))
            {
                steps[n] = zip(&self.basis[n], coefficients).map(|(phi, list)| phi * list[cell]).sum::<f64>()
                    - about[n];
            }
        }
        Ok(())
    }
}
