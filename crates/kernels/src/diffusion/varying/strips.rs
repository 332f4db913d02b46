//! How the solver stores a number for each cell and mode, so that it can work on eight lines of cells at once.
//!
//! A *strip* is eight lines, one in each lane. Neighbouring lines are in the same lane of neighbouring strips, except
//! where the strips run out. The order in memory is strip, cell along the line, entry, lane.

use eldg_mesh::lanes::{Buffer, WIDEST};
use eldg_mesh::{Field, Grid};

/// One entry of eight cells.
pub(super) type Eight = [f64; WIDEST];

#[derive(Clone, Copy)]
pub(super) struct Strips {
    /// The direction in which the lines run.
    pub(super) direction: usize,
    /// The cells in a line.
    pub(super) length: usize,
    pub(super) modes: usize,
    lines: usize,
    count: usize,
    /// The first line follows the last.
    is_periodic: bool,
}

impl Strips {
    pub(super) fn new(mesh: &Grid, modes: usize, direction: usize) -> Self {
        let (length, across) = (mesh.axis(direction).cells, mesh.axis(1 - direction));
        let (lines, is_periodic) = (across.cells, across.is_periodic());
        Self { direction, length, modes, lines, count: lines.div_ceil(WIDEST), is_periodic }
    }

    /// Zeros, for this many entries in each cell.
    pub(super) fn storage(&self, entries: usize) -> Buffer {
        Buffer::new(self.count * self.size(entries))
    }

    /// The numbers in one strip.
    pub(super) fn size(&self, entries: usize) -> usize {
        self.length * entries * WIDEST
    }

    /// Where a cell's first entry is. The others follow, [`WIDEST`] apart.
    pub(super) fn place(&self, cell: [usize; 2], entries: usize) -> usize {
        let (along, line) = (cell[self.direction], cell[1 - self.direction]);
        line % self.count * self.size(entries) + along * entries * WIDEST + line / self.count
    }

    pub(super) fn strip<'a>(&self, values: &'a [f64], entries: usize, strip: usize) -> &'a [Eight] {
        values[strip * self.size(entries)..][..self.size(entries)].as_chunks().0
    }

    /// The modes of the lines that are `by` −1 or 1 from those of a strip. Any finite value stands for a missing line.
    pub(super) fn beside<'a>(
        &self,
        values: &'a [f64],
        strip: usize,
        by: isize,
        scratch: &'a mut Vec<Eight>,
    ) -> &'a [Eight] {
        let neighbours: [_; WIDEST] = std::array::from_fn(|lane| {
            let own = Some(lane * self.count + strip).filter(|&own| own < self.lines)?;
            let line = own as isize + by;
            let is_there = self.is_periodic || (0..self.lines as isize).contains(&line);
            is_there.then(|| line.rem_euclid(self.lines as isize) as usize)
        });
        let next = strip.checked_add_signed(by).filter(|&next| next < self.count);
        let is_aligned = |next: &usize| {
            (0..WIDEST).all(|lane| neighbours[lane].is_none_or(|line| line == lane * self.count + next))
        };
        if let Some(next) = next.filter(is_aligned) {
            return self.strip(values, self.modes, next);
        }
        scratch.resize(self.length * self.modes, [0.0; WIDEST]);
        for (lane, line) in neighbours.into_iter().enumerate().filter_map(|(lane, line)| Some((lane, line?)))
        {
            let (from, its_lane) = (self.strip(values, self.modes, line % self.count), line / self.count);
            scratch.iter_mut().zip(from).for_each(|(to, from)| to[lane] = from[its_lane]);
        }
        scratch
    }
}

/// Where each cell's first mode is, in the order of a field's rows.
pub(super) struct Places(pub(super) Vec<usize>);

impl Places {
    pub(super) fn new(mesh: &Grid, strips: &Strips) -> Self {
        let cells = (0..mesh.y.cells).flat_map(|j| (0..mesh.x.cells).map(move |i| [i, j]));
        Self(cells.map(|cell| strips.place(cell, strips.modes)).collect())
    }

    pub(super) fn read(&self, field: &Field, values: &mut [f64]) {
        for (j, places) in self.0.chunks(field.layout.columns).enumerate() {
            for m in 0..field.modes.len() {
                places
                    .iter()
                    .zip(field.row(j).line(m))
                    .for_each(|(place, &u)| values[place + m * WIDEST] = u);
            }
        }
    }

    pub(super) fn write(&self, values: &[f64], field: &mut Field) {
        let (layout, modes) = (field.layout, field.modes.len());
        for (j, places) in self.0.chunks(layout.columns).enumerate() {
            let mut row = field.row_mut(j);
            for m in 0..modes {
                places.iter().zip(row.line(m)).for_each(|(place, u)| *u = values[place + m * WIDEST]);
            }
            layout.close(&mut row);
        }
    }
}
