//! Several numbers for each cell, laid out for SIMD and threads.
//!
//! A table has rows, which threads share out. A row has one *line* for each quantity, and a line has one
//! number for each column, so neighbouring cells fill a vector. Lines have a margin at both ends, which lets
//! a vector start at any column.

use std::ops::Range;

use crate::lanes::*;

#[derive(Debug, Clone)]
pub struct Table {
    values: Buffer,
    lines: usize,
    stride: usize,
}

impl Table {
    pub fn new(rows: usize, lines: usize, columns: usize) -> Self {
        let stride = WIDEST + columns.next_multiple_of(WIDEST) + WIDEST;
        Self { values: Buffer::new(rows * lines * stride), lines, stride }
    }

    #[inline(always)]
    pub(crate) fn rows(&self) -> Rows<'_> {
        Rows { values: &self.values, lines: self.lines, stride: self.stride }
    }

    #[inline(always)]
    pub fn row(&self, j: usize) -> Row<'_> {
        self.rows().row(j)
    }

    #[inline(always)]
    pub fn row_mut(&mut self, j: usize) -> RowMut<'_> {
        let size = self.lines * self.stride;
        RowMut { values: &mut self.values[j * size..][..size], lines: self.lines, stride: self.stride }
    }

    /// The first `rows` rows with their indices, `height` at a time.
    pub fn bands(&mut self, rows: usize, height: usize) -> Bands<'_> {
        let (lines, stride) = (self.lines, self.stride);
        Bands { rest: RowsMut { rows: 0..rows, values: &mut self.values, lines, stride }, height }
    }

    pub fn values(&self) -> &[f64] {
        &self.values
    }

    pub fn values_mut(&mut self) -> &mut [f64] {
        &mut self.values
    }
}

#[derive(Clone, Copy)]
pub struct Rows<'a> {
    values: &'a [f64],
    lines: usize,
    stride: usize,
}

impl<'a> Rows<'a> {
    #[inline(always)]
    pub(crate) fn row(self, j: usize) -> Row<'a> {
        let size = self.lines * self.stride;
        Row { values: &self.values[j * size..][..size], lines: self.lines, stride: self.stride }
    }
}

/// Consecutive rows, which one thread writes. As an iterator, it gives each with its index.
pub struct RowsMut<'a> {
    pub rows: Range<usize>,
    values: &'a mut [f64],
    lines: usize,
    stride: usize,
}

impl RowsMut<'_> {
    pub fn row_mut(&mut self, j: usize) -> RowMut<'_> {
        let size = self.lines * self.stride;
        let values = &mut self.values[(j - self.rows.start) * size..][..size];
        RowMut { values, lines: self.lines, stride: self.stride }
    }

    /// Takes up to `count` rows off the front.
    fn split_off(&mut self, count: usize) -> Option<Self> {
        let rows = self.rows.start..self.rows.end.min(self.rows.start + count);
        let values = self.values.split_off_mut(..rows.len() * self.lines * self.stride)?;
        self.rows.start = rows.end;
        (!rows.is_empty()).then_some(Self { rows, values, lines: self.lines, stride: self.stride })
    }
}

impl<'a> Iterator for RowsMut<'a> {
    type Item = (usize, RowMut<'a>);

    fn next(&mut self) -> Option<Self::Item> {
        let Self { rows, values, lines, stride } = self.split_off(1)?;
        Some((rows.start, RowMut { values, lines, stride }))
    }
}

pub struct Bands<'a> {
    rest: RowsMut<'a>,
    height: usize,
}

impl<'a> Iterator for Bands<'a> {
    type Item = RowsMut<'a>;

    fn next(&mut self) -> Option<Self::Item> {
        self.rest.split_off(self.height)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let count = self.rest.rows.len().div_ceil(self.height);
        (count, Some(count))
    }
}

impl ExactSizeIterator for Bands<'_> {}

/// `values` holds exactly `lines * stride` numbers, which the unchecked accesses below rely on.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    values: &'a [f64],
    lines: usize,
    stride: usize,
}

pub struct RowMut<'a> {
    values: &'a mut [f64],
    lines: usize,
    stride: usize,
}

impl<'a> Row<'a> {
    /// One line from column 0, with its right margin.
    #[inline(always)]
    pub fn line(self, line: usize) -> &'a [f64] {
        &self.values[line * self.stride..][WIDEST..self.stride]
    }

    /// One line from a column that may be in its left margin.
    pub(crate) fn line_from(self, line: usize, column: isize) -> &'a [f64] {
        &self.values[line * self.stride..][checked_offset(column, self.stride)..self.stride]
    }

    #[inline(always)]
    pub fn at(self, column: usize) -> Column<'a> {
        self.at_signed(column as isize)
    }

    #[inline(always)]
    pub fn at_signed(self, column: isize) -> Column<'a> {
        Column { row: self, offset: checked_offset(column, self.stride) }
    }
}

impl RowMut<'_> {
    /// A copy for a kernel to keep in registers.
    #[inline(always)]
    pub fn reborrow(&mut self) -> RowMut<'_> {
        RowMut { values: self.values, lines: self.lines, stride: self.stride }
    }

    #[inline(always)]
    pub fn read(&self) -> Row<'_> {
        Row { values: self.values, lines: self.lines, stride: self.stride }
    }

    #[inline(always)]
    pub fn line(&mut self, line: usize) -> &mut [f64] {
        &mut self.values[line * self.stride..][WIDEST..self.stride]
    }

    /// Sets one number, which may be in a margin.
    pub fn set(&mut self, line: usize, column: isize, value: f64) {
        self.values[line * self.stride + WIDEST.wrapping_add_signed(column)] = value;
    }

    pub fn clear(&mut self) {
        self.values.fill(0.0);
    }

    pub fn copy_from(&mut self, other: Row) {
        self.values.copy_from_slice(other.values);
    }

    /// Two consecutive lines.
    pub fn pair(&mut self, first: usize) -> [&mut [f64]; 2] {
        let (one, other) = self.values[first * self.stride..].split_at_mut(self.stride);
        [&mut one[WIDEST..], &mut other[WIDEST..self.stride]]
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, simd: S, line: usize, column: usize, value: Lanes<S>) {
        assert!(line < self.lines && width(simd) <= WIDEST);
        let start = line * self.stride + checked_offset(column as isize, self.stride);
        // SAFETY: the line exists, and `checked_offset` leaves room in it for the widest vector.
        value.store_slice(unsafe { self.values.get_unchecked_mut(start..start + width(simd)) });
    }

    /// Fills the margins around `columns` columns: with periodic images, or else with zeros.
    pub fn fill_margins(&mut self, columns: usize, periodic: bool) {
        for line in self.values.chunks_exact_mut(self.stride) {
            let end = WIDEST + columns;
            if periodic {
                line[WIDEST - 1] = line[end - 1];
                if columns.is_multiple_of(WIDEST) {
                    line.copy_within(WIDEST..2 * WIDEST, end);
                } else {
                    for place in end..line.len() {
                        line[place] = line[place - columns];
                    }
                }
            } else {
                line[end..].fill(0.0);
            }
        }
    }
}

/// A vector's worth of columns in one row.
#[derive(Clone, Copy)]
pub struct Column<'a> {
    row: Row<'a>,
    offset: usize,
}

impl Column<'_> {
    /// Asks the processor to fetch these columns of the row that is `rows` further up, and need not exist.
    /// Kernels read a row across its lines, in an order that the processor does not foresee by itself.
    #[inline(always)]
    pub fn prefetch_above(self, rows: usize) {
        let Row { values, lines, stride } = self.row;
        for line in 0..if self.offset.is_multiple_of(WIDEST) { lines } else { 0 } {
            prefetch(values.as_ptr().wrapping_add(rows * values.len() + line * stride + self.offset));
        }
    }

    /// Promises the compiler `lines` lines, so that it checks once rather than at each load.
    #[inline(always)]
    pub fn with_lines(self, lines: usize) -> Self {
        assert!(lines <= self.row.lines);
        Self { row: Row { lines, ..self.row }, ..self }
    }

    #[inline(always)]
    pub fn load<S: Simd>(self, simd: S, line: usize) -> Lanes<S> {
        assert!(line < self.row.lines && width(simd) <= WIDEST);
        let start = line * self.row.stride + self.offset;
        // SAFETY: the line exists, and `checked_offset` left room in it for the widest vector.
        Lanes::<S>::from_slice(simd, unsafe { self.row.values.get_unchecked(start..start + width(simd)) })
    }
}

#[inline(always)]
fn checked_offset(column: isize, stride: usize) -> usize {
    let offset = WIDEST.wrapping_add_signed(column);
    assert!(offset <= stride - WIDEST);
    offset
}
