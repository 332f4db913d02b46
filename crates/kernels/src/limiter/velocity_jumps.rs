//! Keeps the polynomials bounded in the cells where a given velocity jumps.
//!
//! Gauss points cannot integrate a flux with a jump in it, and their error feeds the higher modes without end. In those
//! cells each polynomial is therefore scaled about its mean, until it strays no more than a set distance beyond the
//! means around it.

use eldg_mesh::{Field, Grid, NO_RANGE, joined};

use crate::transport::{Points, Velocity};

/// A cell is at a jump if the velocity at its centre differs from the mean of four points around it, `REACH` cells away
/// in each direction, by this fraction of the largest speed. A resolved smooth velocity differs by less.
const NOTICEABLE: f64 = 0.02;
/// More than one cell, so that the neighbours of a jump are limited too.
const REACH: f64 = 1.2;
/// By dimension, how far a polynomial may stray, as a fraction of the range of the means. In 1D it needs about 1 to
/// follow the jump in the solution. In 2D the flow runs along the jump too, where errors build up, so it gets less.
const SLACK: [f64; 2] = [1.5, 0.3];

#[derive(Clone)]
pub struct JumpGuard {
    points: Points,
}

impl JumpGuard {
    pub fn new(mesh: &Grid) -> Self {
        Self { points: Points::new(5 * mesh.x.cells) }
    }

    pub fn apply(
        &mut self,
        mesh: &Grid,
        velocity: &dyn Velocity,
        time: f64,
        speeds: [f64; 2],
        field: &mut Field,
    ) {
        const OFFSETS: [[f64; 2]; 5] = [[0.0, 0.0], [-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
        let points = &mut self.points;
        for j in 0..mesh.y.cells {
            for (n, (i, [right, up])) in
                (0..mesh.x.cells).flat_map(|i| OFFSETS.map(|offset| (i, offset))).enumerate()
            {
                points.x[n] = mesh.edges()[i] + (0.5 + REACH * right) * mesh.width(i);
                points.y[n] = j as f64 + 0.5 + REACH * up;
            }
            points.evaluate(velocity, time, 5 * mesh.x.cells, false);
            for i in 0..mesh.x.cells {
                let jumps = |(values, speed): (&[f64], f64)| {
                    (values[5 * i + 1..][..4].iter().sum::<f64>() / 4.0 - values[5 * i]).abs()
                        > NOTICEABLE * speed
                };
                if [&*points.a, &*points.b].into_iter().zip(speeds).take(mesh.dimensions).any(jumps) {
                    limit_cell(mesh, field, i, j);
                }
            }
            mesh.x.close(&mut field.row_mut(j));
        }
    }
}

fn limit_cell(mesh: &Grid, field: &mut Field, i: usize, j: usize) {
    let rows = (-1..=1).filter_map(|by| mesh.y.cell(j as isize + by));
    let cells = rows.flat_map(|j| (-1..=1).filter_map(move |by| Some((mesh.x.cell(i as isize + by)?, j))));
    let [low, high] = cells.fold(NO_RANGE, |range, (i, j)| joined(range, [field.row(j).line(0)[i]; 2]));
    let (mean, slack) = (field.row(j).line(0)[i], SLACK[mesh.dimensions - 1] * (high - low));
    let places = [-0.5, 0.0, 0.5];
    let values = places.iter().flat_map(|&xi| places.map(|eta| field.value((i, xi), (j, eta))));
    let [min, max] = values.fold([mean; 2], |range, value| joined(range, [value; 2]));
    let scale = ((high + slack - mean) / (max - mean)).min((mean - low + slack) / (mean - min));
    if scale < 1.0 {
        (1..field.modes.len()).for_each(|m| field.row_mut(j).line(m)[i] *= scale);
    }
}
