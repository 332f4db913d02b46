//! A DG field: u = Σ uₚ_q φₚ(ξ) φ_q(η) on each cell, with p + q up to the degree. A triangle has its own modes.

pub(crate) mod layout;
pub(crate) mod nodes;
pub(crate) mod runs;
mod state;
pub(crate) mod statistics;
pub(crate) mod table;

pub use state::{MAX_FIELDS, State};

use crate::element::legendre;
use crate::element::triangle::{Modal, Polynomial};
use crate::lanes::WIDEST;
use crate::{Axis, Column, Layout, Row, RowMut, Table, element};

use table::{Bands, Rows};

/// One line for each mode. Whoever writes a row calls [`Layout::close`] on it, since readers rely on the margins.
#[derive(Debug, Clone)]
pub struct Field {
    /// An extra row stays zero, and stands for all rows beyond an open boundary.
    table: Table,
    pub layout: Layout,
    pub degree: usize,
    pub modes: Vec<[usize; 2]>,
}

impl Axis {
    /// [`Layout::close`] for a grid's row that runs along this axis.
    pub fn close(&self, row: &mut RowMut) {
        row.fill_margins(self.cells, self.is_periodic());
    }
}

impl Field {
    pub fn zero(layout: Layout, degree: usize) -> Self {
        let modes = element::modes(layout.dimensions, degree);
        let table = Table::new(layout.rows + 1, modes.len(), layout.columns);
        Self { table, layout, degree, modes }
    }

    /// The coefficients of one cell, by its place in the order of the rows.
    pub fn cell(&self, cell: usize) -> Modal {
        let (row, i, mut modes) =
            (self.row(cell / self.layout.columns), cell % self.layout.columns, Modal::default());
        (0..self.modes.len()).for_each(|m| modes[m] = row.line(m)[i]);
        modes
    }

    /// For triangles, whose rows have no margins to refill.
    pub fn set_cell(&mut self, cell: usize, modes: &[f64]) {
        let (mut row, i) = (self.table.row_mut(cell / self.layout.columns), cell % self.layout.columns);
        (0..self.modes.len()).for_each(|m| row.line(m)[i] = modes[m]);
    }

    /// A triangle's polynomial.
    pub fn polynomial(&self, cell: usize) -> Polynomial {
        Polynomial::of_modes(&self.cell(cell), self.degree)
    }

    #[inline(always)]
    pub fn row(&self, j: usize) -> Row<'_> {
        self.table.row(j)
    }

    /// Row `j` of the field as its boundary condition continues it.
    #[inline(always)]
    pub fn continued_row(&self, j: isize) -> Row<'_> {
        self.table.row(self.layout.wrap(1, j).unwrap_or(self.layout.rows))
    }

    #[inline(always)]
    pub fn continued(&self) -> Continued<'_> {
        Continued { rows: self.table.rows(), layout: self.layout }
    }

    pub fn row_mut(&mut self, j: usize) -> RowMut<'_> {
        self.table.row_mut(j)
    }

    pub fn bands(&mut self, height: usize) -> Bands<'_> {
        self.table.bands(self.layout.rows, height)
    }

    /// Sets this field to `own * self + factor * other`.
    pub fn blend(&mut self, own: f64, factor: f64, other: &Field) {
        for (value, other) in self.table.values_mut().iter_mut().zip(other.table.values()) {
            *value = own * *value + factor * other;
        }
    }

    /// Sets this field to `own * one + factor * other`.
    pub fn set_blend(&mut self, (own, one): (f64, &Field), (factor, other): (f64, &Field)) {
        let pairs = one.table.values().iter().zip(other.table.values());
        for (value, (one, other)) in self.table.values_mut().iter_mut().zip(pairs) {
            *value = own * one + factor * other;
        }
    }

    pub fn add_constant(&mut self, constant: f64) {
        for j in 0..self.layout.rows {
            let (cells, mut row) = (self.layout.cells_in_row(j), self.table.row_mut(j));
            row.line(0)[..cells].iter_mut().for_each(|mean| *mean += constant);
            self.layout.close(&mut row);
        }
    }

    pub fn copy_from(&mut self, other: &Field) {
        self.table.values_mut().copy_from_slice(other.table.values());
    }

    /// The projection of a field of any degree on the same cells, since the modes are nested.
    pub fn copy_modes_from(&mut self, other: &Field) {
        let (own, shared) = (self.modes.len(), self.modes.len().min(other.modes.len()));
        for j in 0..self.layout.rows {
            let mut row = self.table.row_mut(j);
            (0..shared).for_each(|m| row.line(m).copy_from_slice(other.row(j).line(m)));
            (shared..own).for_each(|m| row.line(m).fill(0.0));
            self.layout.close(&mut row);
        }
    }

    /// Replaces this field a and the other b by a + f (b − a), each with its own factor f.
    pub fn extrapolate_both(&mut self, other: &mut Field, factors: [f64; 2]) {
        for (own, other) in self.table.values_mut().iter_mut().zip(other.table.values_mut()) {
            let change = *other - *own;
            (*own, *other) = (*own + factors[0] * change, *own + factors[1] * change);
        }
    }

    /// Adds `factor * (one − other)`.
    pub fn add_difference(&mut self, factor: f64, one: &Field, other: &Field) {
        let pairs = one.table.values().iter().zip(other.table.values());
        for (value, (one, other)) in self.table.values_mut().iter_mut().zip(pairs) {
            *value += factor * (one - other);
        }
    }

    pub fn clear(&mut self) {
        self.table.values_mut().fill(0.0);
    }

    /// Sets every coefficient of a smaller magnitude to zero.
    pub fn clear_below(&mut self, threshold: f64) {
        self.table.values_mut().iter_mut().for_each(|u| *u = if u.abs() < threshold { 0.0 } else { *u });
    }

    /// The value at `(ξ, η)` of cell `(i, j)`.
    pub fn value(&self, (i, xi): (usize, f64), (j, eta): (usize, f64)) -> f64 {
        let row = self.row(j);
        let term = |(m, &[p, q]): (usize, &[usize; 2])| row.line(m)[i] * legendre(p, xi) * legendre(q, eta);
        self.modes.iter().enumerate().map(term).sum()
    }

    /// The coefficients as `[row][column][mode]`.
    pub fn coefficients(&self) -> Vec<f64> {
        let modes = self.modes.len();
        let mut coefficients = vec![0.0; self.layout.cells * modes];
        for (j, cells) in coefficients.chunks_mut(self.layout.columns * modes).enumerate() {
            for m in 0..modes {
                cells.chunks_exact_mut(modes).zip(self.row(j).line(m)).for_each(|(cell, &u)| cell[m] = u);
            }
        }
        coefficients
    }

    /// The inverse of [`Self::coefficients`].
    pub fn set_coefficients(&mut self, coefficients: &[f64]) {
        let modes = self.modes.len();
        for (j, cells) in coefficients.chunks(self.layout.columns * modes).enumerate() {
            let mut row = self.table.row_mut(j);
            for m in 0..modes {
                cells.chunks_exact(modes).zip(row.line(m)).for_each(|(cell, u)| *u = cell[m]);
            }
            self.layout.close(&mut row);
        }
    }
}

/// A field as its boundary conditions continue it. Kernels hold this by value, so that it stays in registers.
#[derive(Clone, Copy)]
pub struct Continued<'a> {
    rows: Rows<'a>,
    layout: Layout,
}

impl<'a> Continued<'a> {
    /// Where the cells from `(i, j)` rightwards are stored, however far outside the domain that is.
    #[inline(always)]
    pub fn locate(&self, i: isize, j: isize) -> (isize, usize) {
        let in_margin = || i.clamp(-(WIDEST as isize), self.layout.columns as isize);
        (
            self.layout.wrap(0, i).map_or_else(in_margin, |i| i as isize),
            self.layout.wrap(1, j).unwrap_or(self.layout.rows),
        )
    }

    #[inline(always)]
    pub fn at(&self, (column, row): (isize, usize)) -> Column<'a> {
        self.rows.row(row).at_signed(column)
    }
}
