//! How the cells of a mesh are arranged in memory.

use super::table::RowMut;

/// Cells are stored in rows, so that neighbours in a row fill a SIMD vector. The rows of a Cartesian grid are its own.
/// Triangles fill the rows in the order of their numbers, and leave the end of the last row empty.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Layout {
    /// The number of variables of each cell's polynomial.
    pub(crate) dimensions: usize,
    pub cells: usize,
    pub columns: usize,
    pub rows: usize,
    /// Whether the first column follows the last, and whether the first row does.
    pub(crate) is_periodic: [bool; 2],
}

impl Layout {
    pub fn cells_in_row(&self, j: usize) -> usize {
        (self.cells - j * self.columns).min(self.columns)
    }

    /// The column and the row of a cell.
    pub fn place_of(&self, cell: usize) -> [usize; 2] {
        [cell % self.columns, cell / self.columns]
    }

    /// Refills the margins of a row that has been written, with periodic images or with zeros.
    pub fn close(&self, row: &mut RowMut) {
        row.fill_margins(self.columns, self.is_periodic[0]);
    }

    /// The column (`direction` 0) or row (1) that `index` stands for, or `None` beyond an end that is not periodic.
    #[inline(always)]
    pub(super) fn wrap(&self, direction: usize, index: isize) -> Option<usize> {
        let count = [self.columns, self.rows][direction];
        if (index as usize) < count {
            Some(index as usize)
        } else {
            self.is_periodic[direction].then(|| index.rem_euclid(count as isize) as usize)
        }
    }
}
