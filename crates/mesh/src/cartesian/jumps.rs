//! An explicit step of the interior penalty, which shrinks the jumps between cells and conserves mass.

use std::iter::zip;

use crate::element::{left_value, right_value};
use crate::{Field, Grid};

type EndValue = fn(usize) -> f64;

/// For each end of a cell: the step to its neighbour, and the modes' values there in the cell and in the neighbour.
const ENDS: [(isize, EndValue, EndValue); 2] = [(-1, left_value, right_value), (1, right_value, left_value)];

impl Grid {
    /// For a uniform grid, at the faces that `direction` crosses.
    pub(super) fn relax_jumps_along(&self, direction: usize, field: &mut Field, amounts: &[f64]) {
        let (before, columns) = (field.clone(), self.x.cells);
        let [mut jumps, mut of_faces] = [(); 2].map(|()| vec![0.0; columns]);
        for (j, (by, own_end, other_end)) in (0..self.y.cells).flat_map(|j| ENDS.map(|end| (j, end))) {
            for (i, amount) in of_faces.iter_mut().enumerate() {
                let mut other = [i, j];
                *amount = self.axis(direction).cell(other[direction] as isize + by).map_or(0.0, |index| {
                    other[direction] = index;
                    amounts[j * columns + i].max(amounts[other[1] * columns + other[0]])
                });
            }
            if of_faces.iter().all(|&amount| amount == 0.0) {
                continue;
            }
            for across in 0..=before.degree {
                let modes =
                    before.modes.iter().enumerate().filter(|(_, degrees)| degrees[1 - direction] == across);
                let modes = modes.map(|(m, degrees)| (m, degrees[direction]));
                jumps.fill(0.0);
                for (m, p) in modes.clone() {
                    let others = match direction {
                        0 => before.row(j).line_from(m, by),
                        _ => before.continued_row(j as isize + by).line(m),
                    };
                    let (own_end, other_end) = (own_end(p), other_end(p));
                    for (jump, (own, other)) in zip(&mut jumps, zip(before.row(j).line(m), others)) {
                        *jump += other * other_end - own * own_end;
                    }
                }
                // The squares of the modes' end values add up to this. Four cell ends share in the change of a jump.
                let scale = 0.25 / ((before.degree + 1 - across) as f64).powi(2);
                zip(&mut jumps, &of_faces).for_each(|(jump, amount)| *jump *= scale * amount);
                let mut row = field.row_mut(j);
                for (m, p) in modes.clone() {
                    let own_end = own_end(p);
                    zip(row.line(m), &jumps).for_each(|(u, jump)| *u += own_end * jump);
                }
            }
        }
        (0..self.y.cells).for_each(|j| self.x.close(&mut field.row_mut(j)));
    }
}
