//! A field's derivative, of at most the field's own degree, with the mean of the two values at each face:
//!
//! ```text
//! h qₚ = ∫ u′ φₚ dξ + ½ φₚ(−½) (the jump at the low face) + ½ φₚ(½) (the jump at the high face)
//! ```
//!
//! A side of the domain has no jump, except at degree 0, where the one face inside stands for both.

use std::ops::Range;

use crate::element::{left_value, right_value, slope_moment};
use crate::{Field, Grid, parallel};

impl Grid {
    /// Jumps count only at the faces between the columns (`direction` 0) or rows (1) `within`.
    pub(super) fn central_derivative(
        &self,
        field: &Field,
        direction: usize,
        within: Range<usize>,
        slope: &mut Field,
    ) {
        let (axis, columns, degree) = (self.axis(direction), self.x.cells, slope.degree);
        let weight = |cell: usize, other: Option<usize>| match other.filter(|other| within.contains(other)) {
            _ if axis.is_periodic() => 0.5,
            Some(_) if field.degree == 0 && (cell == within.start || cell + 1 == within.end) => 1.0,
            Some(_) if within.contains(&cell) => 0.5,
            _ => 0.0,
        };
        let weights = |cell: usize| [weight(cell, cell.checked_sub(1)), weight(cell, Some(cell + 1))];
        let scales: Vec<_> = (0..columns).map(|i| (axis.spacing() * self.width(i)).recip()).collect();
        parallel::for_each(slope.bands(parallel::band_height(self.y.cells, columns)), |rows| {
            let mut jumps = [(); 2].map(|()| vec![0.0; columns]);
            let mut factors: Vec<_> = (0..columns).map(weights).collect();
            for (j, mut row) in rows {
                if direction == 1 {
                    factors.fill(weights(j));
                }
                for other in 0..=if self.dimensions == 1 { 0 } else { degree } {
                    let modes =
                        field.modes.iter().enumerate().filter(|(_, degrees)| degrees[1 - direction] == other);
                    let modes = modes.map(|(m, degrees)| (m, degrees[direction]));
                    jumps.iter_mut().for_each(|jump| jump.fill(0.0));
                    for (m, r) in modes.clone() {
                        let [before, own, after] = [-1, 0, 1].map(|by| match direction {
                            0 => field.row(j).line_from(m, by),
                            _ => field.continued_row(j as isize + by).line(m),
                        });
                        for (jump, (low, high)) in jumps.iter_mut().zip([(before, own), (own, after)]) {
                            for ((jump, low), high) in jump.iter_mut().zip(low).zip(high) {
                                *jump += high * left_value(r) - low * right_value(r);
                            }
                        }
                    }
                    for (m, p) in modes.clone().filter(|&(_, p)| p + other <= degree) {
                        let line = &mut row.line(m)[..columns];
                        for ((q, [to_low, to_high]), (low, high)) in
                            line.iter_mut().zip(&factors).zip(jumps[0].iter().zip(&jumps[1]))
                        {
                            *q = to_low * left_value(p) * low + to_high * right_value(p) * high;
                        }
                        for (own, r) in modes.clone().filter(|&(_, r)| slope_moment(p, r) != 0.0) {
                            line.iter_mut()
                                .zip(field.row(j).line(own))
                                .for_each(|(q, u)| *q += slope_moment(p, r) * u);
                        }
                        line.iter_mut().zip(&scales).for_each(|(q, scale)| *q *= scale);
                    }
                }
                self.x.close(&mut row);
            }
        });
    }
}
