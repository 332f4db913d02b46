//! An explicit step of the interior penalty, which shrinks the jumps between cells and conserves mass.

use std::iter::zip;

use crate::element::{left_value, right_value};
use crate::{Field, Grid};

impl Grid {
    /// For a uniform grid, at the faces that `direction` crosses.
    pub(super) fn relax_jumps_along(&self, direction: usize, field: &mut Field, amounts: &[f64]) {
        let (before, columns) = (field.clone(), self.x.cells);
        let mut jumps = vec![0.0; columns];
        for (j, across) in (0..self.y.cells).flat_map(|j| (0..=before.degree).map(move |across| (j, across)))
        {
            let modes =
                before.modes.iter().enumerate().filter(|(_, degrees)| degrees[1 - direction] == across);
            let modes = modes.map(|(m, degrees)| (m, degrees[direction]));
            // The squares of the modes' end values add up to this. Four cell ends share in the change of a jump.
            let scale = 0.25 / ((before.degree + 1 - across) as f64).powi(2);
            for (by, own_end, other_end) in
                [(-1, left_value as fn(_) -> _, right_value as fn(_) -> _), (1, right_value, left_value)]
            {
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
                for (i, jump) in jumps.iter_mut().enumerate() {
                    let mut other = [i, j];
                    let index = self.axis(direction).cell(other[direction] as isize + by);
                    *jump *= index.map_or(0.0, |index| {
                        other[direction] = index;
                        scale * amounts[j * columns + i].max(amounts[other[1] * columns + other[0]])
                    });
                }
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
