//! All the fields of a system in one table, with the bed after them and a ring of ghost cells for the limiters.

use eldg_mesh::{Boundary, Row, RowMut, Side, State, Table};

use super::batch::Batch;
use super::problem::Problem;

#[derive(Clone)]
pub(super) struct Storage {
    /// Each field has a line for each mode. The ghost rows, below and above, come last.
    pub(super) table: Table,
    modes: Vec<[usize; 2]>,
}

impl Storage {
    pub(super) fn new(problem: &Problem, modes: &[[usize; 2]]) -> Self {
        let (grid, lines) = (&problem.grid, problem.count_with_bed() * modes.len());
        Self { table: Table::new(grid.y.cells + 2, lines, grid.x.cells + 1), modes: modes.into() }
    }

    pub(super) fn load(&mut self, problem: &Problem, state: &State) {
        let (columns, modes) = (problem.grid.x.cells, self.modes.len());
        for j in 0..problem.grid.y.cells {
            let mut row = self.table.row_mut(j);
            for line in 0..state.len() * modes {
                row.line(line)[..columns]
                    .copy_from_slice(&state[line / modes].row(j).line(line % modes)[..columns]);
            }
            write_bed(problem, j, &mut row);
        }
    }

    pub(super) fn save(&self, problem: &Problem, state: &mut State) {
        let (columns, modes) = (problem.grid.x.cells, self.modes.len());
        for (n, field) in state.iter_mut().enumerate() {
            for j in 0..problem.grid.y.cells {
                let mut row = field.row_mut(j);
                for m in 0..modes {
                    row.line(m)[..columns].copy_from_slice(&self.table.row(j).line(n * modes + m)[..columns]);
                }
                problem.grid.x.close(&mut row);
            }
        }
    }

    /// The rows or the columns before and after those of row `j`, each with how far along it starts.
    pub(super) fn neighbours(&self, problem: &Problem, j: usize, axis: usize) -> [(Row<'_>, isize); 2] {
        let y = &problem.grid.y;
        [-1, 1].map(|offset| match axis {
            0 => (self.table.row(j), offset),
            _ => {
                (self.table.row(y.cell(j as isize + offset).unwrap_or(y.cells + usize::from(offset > 0))), 0)
            }
        })
    }

    /// Copies the means of row `j`.
    pub(super) fn means(&self, problem: &Problem, j: usize, means: &mut Batch) {
        for n in 0..problem.count_with_bed() {
            let length = means.length;
            means.line_mut(n).copy_from_slice(&self.table.row(j).line(n * self.modes.len())[..length]);
        }
    }

    /// Fills the ghost cells at both ends of one direction. Beyond a wall they are mirror images. Beyond an open side
    /// they continue the trend of the last two cells, times `trend`.
    pub(super) fn fill_ghosts(&mut self, problem: &Problem, axis: usize, trend: f64) {
        let (grid, modes) = (&problem.grid, self.modes.len());
        let (last, along) = (grid.axis(axis).cells - 1, grid.axis(1 - axis).cells);
        for side in [false, true].map(|is_high| Side { direction: axis, is_high }) {
            let kind = grid.boundary(side);
            let [own, inner] = if side.is_high { [last, last.max(1) - 1] } else { [0, last.min(1)] };
            for line in 0..problem.count_with_bed() * modes {
                let parity = if self.modes[line % modes][axis] % 2 == 1 { -1.0 } else { 1.0 };
                let terms = match kind {
                    Boundary::Periodic => [(last - own, 1.0), (own, 0.0)],
                    Boundary::Wall => [(own, parity * problem.reflection(line / modes, axis)), (own, 0.0)],
                    Boundary::Open | Boundary::Fixed | Boundary::Outflow => {
                        [(own, 1.0 + trend), (inner, -trend)]
                    }
                };
                for place in 0..along {
                    let term = |(cell, factor): (usize, f64)| {
                        let [i, j] = side.orient(cell, place);
                        factor * self.table.row(j).line(line)[i]
                    };
                    let value = term(terms[0]) + term(terms[1]);
                    match axis {
                        0 => self.table.row_mut(place).set(
                            line,
                            if side.is_high { last as isize + 1 } else { -1 },
                            value,
                        ),
                        _ => {
                            self.table.row_mut(last + 1 + usize::from(side.is_high)).line(line)[place] = value
                        }
                    }
                }
            }
        }
    }
}

/// Call it whenever the means of row `j` have changed.
pub(super) fn write_bed(problem: &Problem, j: usize, row: &mut RowMut) {
    problem.bed.iter().for_each(|bed| bed.write(j, problem.count(), row));
}
