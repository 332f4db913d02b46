//! A DG field: u = Σ uₚ_q φₚ(ξ) φ_q(η) on each cell, with p + q up to the degree.

use super::table::{Bands, Rows};
use super::{Axis, Column, Mesh, Row, RowMut, Table};
use crate::element::{self, legendre, right_value};
use crate::lanes::*;

/// One line for each mode. Whoever writes a row calls [`Axis::close`] on it, since readers rely on the margins.
#[derive(Debug, Clone)]
pub(crate) struct Field {
    /// An extra row stays zero, and stands for all rows beyond an open boundary.
    table: Table,
    x: Axis,
    y: Axis,
    pub(crate) degree: usize,
    pub(crate) modes: Vec<[usize; 2]>,
}

/// The range `[least, most]` of no values.
pub(crate) const NO_RANGE: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];

/// The least range that holds two others.
pub(crate) fn joined(one: [f64; 2], other: [f64; 2]) -> [f64; 2] {
    [if other[0] < one[0] { other[0] } else { one[0] }, if other[1] > one[1] { other[1] } else { one[1] }]
}

impl Axis {
    /// Applies the boundary condition to a row that runs along this axis.
    pub(crate) fn close(&self, row: &mut RowMut) {
        row.fill_margins(self.cells, self.is_periodic());
    }
}

impl Field {
    pub(crate) fn zero(mesh: &Mesh, degree: usize) -> Self {
        let modes = element::modes(mesh.dimensions, degree);
        let table = Table::new(mesh.y.cells + 1, modes.len(), mesh.x.cells);
        Self { table, x: mesh.x, y: mesh.y, degree, modes }
    }

    #[inline(always)]
    pub(crate) fn row(&self, j: usize) -> Row<'_> {
        self.table.row(j)
    }

    /// Row `j` of the field as its boundary condition continues it.
    #[inline(always)]
    pub(crate) fn continued_row(&self, j: isize) -> Row<'_> {
        self.table.row(self.y.cell(j).unwrap_or(self.y.cells))
    }

    #[inline(always)]
    pub(crate) fn continued(&self) -> Continued<'_> {
        Continued { rows: self.table.rows(), x: self.x, y: self.y }
    }

    pub(crate) fn row_mut(&mut self, j: usize) -> RowMut<'_> {
        self.table.row_mut(j)
    }

    pub(crate) fn bands(&mut self, height: usize) -> Bands<'_> {
        self.table.bands(self.y.cells, height)
    }

    /// Sets this field to `own * self + share * other`.
    pub(crate) fn blend(&mut self, own: f64, share: f64, other: &Field) {
        for (value, other) in self.table.values_mut().iter_mut().zip(other.table.values()) {
            *value = own * *value + share * other;
        }
    }

    /// Sets this field to `own * one + share * other`.
    pub(crate) fn set_blend(&mut self, (own, one): (f64, &Field), (share, other): (f64, &Field)) {
        let pairs = one.table.values().iter().zip(other.table.values());
        for (value, (one, other)) in self.table.values_mut().iter_mut().zip(pairs) {
            *value = own * one + share * other;
        }
    }

    /// The largest magnitude of a cell's mean.
    pub(crate) fn largest_mean(&self) -> f64 {
        let larger = |most: f64, mean: &f64| if mean.abs() > most { mean.abs() } else { most };
        (0..self.y.cells)
            .map(|j| self.row(j).line(0)[..self.x.cells].iter().fold(0.0, larger))
            .fold(0.0, f64::max)
    }

    fn means(&self) -> impl Iterator<Item = f64> {
        (0..self.y.cells).flat_map(|j| self.row(j).line(0)[..self.x.cells].iter().copied())
    }

    /// The largest difference between the means of neighbouring cells, or of a cell and what lies outside it.
    pub(crate) fn steepest_step(&self) -> f64 {
        let continued = |i: isize, j: isize| self.x.cell(i).map_or(0.0, |i| self.continued_row(j).line(0)[i]);
        let cells =
            (-1..self.y.cells as isize).flat_map(|j| (-1..self.x.cells as isize).map(move |i| (i, j)));
        let step = |(i, j)| {
            (continued(i + 1, j) - continued(i, j)).abs().max((continued(i, j + 1) - continued(i, j)).abs())
        };
        cells.map(step).fold(0.0, f64::max)
    }

    pub(crate) fn median_mean(&self) -> f64 {
        let mut means: Vec<_> = self.means().collect();
        means.sort_by(f64::total_cmp);
        means[means.len() / 2]
    }

    /// The root mean square of the cell means: about their own mean, and about zero.
    pub(crate) fn mean_statistics(&self) -> [f64; 2] {
        let count = (self.x.cells * self.y.cells) as f64;
        let mean = self.means().sum::<f64>() / count;
        let spread = (self.means().map(|value| (value - mean).powi(2)).sum::<f64>() / count).sqrt();
        [spread, spread.hypot(mean)]
    }

    pub(crate) fn add_constant(&mut self, constant: f64) {
        for j in 0..self.y.cells {
            let mut row = self.table.row_mut(j);
            row.line(0)[..self.x.cells].iter_mut().for_each(|mean| *mean += constant);
            self.x.close(&mut row);
        }
    }

    /// The cells `(i, j)` whose polynomial may leave a range, to judge by each mode's value at a corner.
    pub(crate) fn cells_reaching_beyond(
        &self,
        [low, high]: [f64; 2],
    ) -> impl Iterator<Item = (usize, usize)> {
        let starts = (0..self.y.cells).flat_map(|j| (0..self.x.cells).step_by(WIDEST).map(move |i| (i, j)));
        starts.flat_map(move |(first, j)| {
            let (row, mut reach) = (self.row(j), [0.0; WIDEST]);
            for (m, &[p, q]) in self.modes.iter().enumerate().skip(1) {
                let values = reach.iter_mut().zip(&row.line(m)[first..][..WIDEST]);
                values.for_each(|(reach, u)| *reach += u.abs() * (right_value(p) * right_value(q)));
            }
            let cells = (first..self.x.cells).zip(&row.line(0)[first..]).zip(reach);
            cells
                .filter(move |&((_, mean), reach)| mean - reach < low || mean + reach > high)
                .map(move |((i, _), _)| (i, j))
        })
    }

    /// ∫ u², on a mesh that is not graded.
    pub(crate) fn square_integral(&self) -> f64 {
        let lines = (0..self.y.cells).flat_map(|j| (0..self.modes.len()).map(move |m| self.row(j).line(m)));
        let sum: f64 = lines.map(|line| line[..self.x.cells].iter().map(|u| u * u).sum::<f64>()).sum();
        sum * self.x.spacing() * self.y.spacing()
    }

    pub(crate) fn copy_from(&mut self, other: &Field) {
        self.table.values_mut().copy_from_slice(other.table.values());
    }

    /// Moves this field and `other` along the line through both, to these multiples of the way from this one.
    pub(crate) fn extrapolate_both(&mut self, other: &mut Field, shares: [f64; 2]) {
        for (own, other) in self.table.values_mut().iter_mut().zip(other.table.values_mut()) {
            let change = *other - *own;
            (*own, *other) = (*own + shares[0] * change, *own + shares[1] * change);
        }
    }

    /// Adds `share * (one − other)`.
    pub(crate) fn add_difference(&mut self, share: f64, one: &Field, other: &Field) {
        let pairs = one.table.values().iter().zip(other.table.values());
        for (value, (one, other)) in self.table.values_mut().iter_mut().zip(pairs) {
            *value += share * (one - other);
        }
    }

    pub(crate) fn range_of_means(&self) -> [f64; 2] {
        let means = (0..self.y.cells).flat_map(|j| &self.row(j).line(0)[..self.x.cells]);
        means.fold(NO_RANGE, |range, &mean| joined(range, [mean; 2]))
    }

    pub(crate) fn clear(&mut self) {
        self.table.values_mut().fill(0.0);
    }

    /// The value at `(ξ, η)` of cell `(i, j)`.
    pub(crate) fn value(&self, (i, xi): (usize, f64), (j, eta): (usize, f64)) -> f64 {
        let row = self.row(j);
        let term = |(m, &[p, q]): (usize, &[usize; 2])| row.line(m)[i] * legendre(p, xi) * legendre(q, eta);
        self.modes.iter().enumerate().map(term).sum()
    }

    /// The coefficients as `[row][column][mode]`.
    pub(crate) fn coefficients(&self) -> Vec<f64> {
        let cells = (0..self.y.cells).flat_map(|j| (0..self.x.cells).map(move |i| (i, j)));
        cells.flat_map(|(i, j)| (0..self.modes.len()).map(move |m| self.row(j).line(m)[i])).collect()
    }

    /// The inverse of [`Self::coefficients`].
    pub(crate) fn set_coefficients(&mut self, coefficients: &[f64]) {
        let modes = self.modes.len();
        for (j, cells) in coefficients.chunks_exact(self.x.cells * modes).enumerate() {
            let mut row = self.table.row_mut(j);
            for (index, &value) in cells.iter().enumerate() {
                row.line(index % modes)[index / modes] = value;
            }
            self.x.close(&mut row);
        }
    }
}

/// A field as its boundary conditions continue it. Kernels hold this by value, so that it stays in registers.
#[derive(Clone, Copy)]
pub(crate) struct Continued<'a> {
    rows: Rows<'a>,
    x: Axis,
    y: Axis,
}

impl<'a> Continued<'a> {
    /// Where the cells from `(i, j)` rightwards are stored, however far outside the domain that is.
    #[inline(always)]
    pub(crate) fn locate(&self, i: isize, j: isize) -> (isize, usize) {
        let in_margin = || i.clamp(-(WIDEST as isize), self.x.cells as isize);
        (self.x.cell(i).map_or_else(in_margin, |i| i as isize), self.y.cell(j).unwrap_or(self.y.cells))
    }

    #[inline(always)]
    pub(crate) fn at(&self, (column, row): (isize, usize)) -> Column<'a> {
        self.rows.row(row).at_signed(column)
    }
}

/// Splits lanes, each wanting its own cell, into runs that one vector load serves.
///
/// Neighbouring lanes mostly want neighbouring cells, so there are one or two runs, and this beats a gather.
pub(crate) struct Runs<S: Simd> {
    /// The column at which lane 0 would stand in each lane's run.
    first_column: Lanes<S>,
    row: Lanes<S>,
    pending: u64,
}

impl<S: Simd> Runs<S> {
    #[inline(always)]
    pub(crate) fn new(simd: S, column: Lanes<S>, row: Lanes<S>) -> Self {
        Self { first_column: column - counting(simd, 0), row, pending: (1 << width(simd)) - 1 }
    }

    /// Serves only the given lanes, of which there must be at least one.
    #[inline(always)]
    pub(crate) fn only(self, lanes: Mask<S>) -> Self {
        Self { pending: lanes.to_bitmask(), ..self }
    }

    #[inline(always)]
    pub(crate) fn is_done(&self) -> bool {
        self.pending == 0
    }

    /// The start `(i, j)` of the next run, and the lanes in it.
    #[inline(always)]
    pub(crate) fn take(&mut self) -> (isize, isize, Mask<S>) {
        let lane = self.pending.trailing_zeros() as usize % Lanes::<S>::LEN;
        let (i, j) = (self.first_column[lane], self.row[lane]);
        let lanes = self.first_column.simd_eq(i) & self.row.simd_eq(j);
        // The lane itself is named so that a NaN, which equals nothing, still ends the loop.
        self.pending &= !(lanes.to_bitmask() | 1 << lane);
        (whole(i), whole(j), lanes)
    }
}

/// A whole number below 2³¹ as an integer, read from the low bits: `as` costs range checks on every target.
#[inline(always)]
fn whole(number: f64) -> isize {
    const ROUNDER: f64 = (3u64 << 51) as f64;
    (number + ROUNDER).to_bits() as i32 as isize
}
