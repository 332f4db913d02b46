//! The bed under shallow water, which keeps a lake at rest (Xing, Zhang and Shu, 2010).
//!
//! A cell too shallow to cover its bed with a level surface is a *shore* cell. It has a flat bed and constant data, as in
//! a first-order finite-volume scheme, so that a lake stays at rest round an island too.

use eldg_mesh::lanes::*;
use eldg_mesh::{Field, RowMut, Table};

use super::batch::Batch;
use super::element::{Cells, Element};

#[derive(Clone)]
pub struct Bed {
    pub elevation: Field,
    pub(super) gravity: f64,
    /// How far each cell's bed may rise above its mean.
    relief: Table,
}

impl Bed {
    pub fn new(elevation: Field, dimensions: usize, gravity: f64) -> Self {
        let (layout, bernstein) = (elevation.layout, Element::new(dimensions, elevation.degree, 1).bernstein);
        let count = layout.columns.next_multiple_of(WIDEST);
        let (mut relief, mut heights) =
            (Table::new(layout.rows, 1, count), vec![0.0; bernstein.points() * count]);
        for j in 0..layout.rows {
            bernstein.evaluate(elevation.row(j), Cells { field: 0, first: 0, count }, &mut heights);
            let (means, mut row) = (elevation.row(j).line(0), relief.row_mut(j));
            for (point, height) in heights.iter().enumerate() {
                let own = &mut row.line(0)[point % count];
                *own = own.max(height - means[point % count]);
            }
        }
        Self { elevation, gravity, relief }
    }

    /// Writes row `j` of the bed as the scheme sees it, to the field after the `count` conserved ones.
    pub(super) fn write(&self, j: usize, count: usize, row: &mut RowMut) {
        let (modes, columns) = (self.elevation.modes.len(), self.elevation.layout.columns);
        with_lanes!(|simd| for i in (0..columns).step_by(width(simd)) {
            let is_shore = row.read().at(i).load(simd, 0).simd_lt(self.relief.row(j).at(i).load(simd, 0));
            for m in 0..modes {
                let mode = self.elevation.row(j).at(i).load(simd, m);
                row.store(
                    simd,
                    count * modes + m,
                    i,
                    if m == 0 { mode } else { is_shore.select(zero(simd), mode) },
                );
            }
        })
    }

    /// Sets the fraction of its higher modes that each shore cell of row `j` keeps, to zero.
    pub(super) fn flatten_shore(&self, j: usize, depths: &[f64], fractions: &mut [f64]) {
        for ((fraction, depth), relief) in fractions.iter_mut().zip(depths).zip(self.relief.row(j).line(0)) {
            *fraction = if depth < relief { 0.0 } else { *fraction };
        }
    }

    /// The hydrostatic reconstruction of Chen and Noelle (2017). A face's bed is the higher of its two, but not above
    /// either surface. Each side keeps only the water above it, and gets the force of its step, in its line of `forces`.
    /// A step that blocks most of the depth also reflects, as a wall does. Without that, a puddle never comes to rest.
    pub(super) fn reconstruct(&self, axis: usize, count: usize, states: &mut [Batch; 2], forces: &mut Batch) {
        let half_gravity = 0.5 * self.gravity;
        with_lanes!(|simd| {
            let (mut states, mut forces) = (states.each_mut().map(Batch::write), forces.write());
            for point in forces.vectors(simd) {
                let [left, right] = [
                    states[0].load_all(simd, [0, count], point),
                    states[1].load_all(simd, [0, count], point),
                ];
                let top = smaller(larger(left[1], right[1]), smaller(left[0] + left[1], right[0] + right[1]));
                for (side, (state, [depth, bed])) in states.iter_mut().zip([left, right]).enumerate() {
                    let (step, none) = (top - bed, splat(simd, 0.0));
                    let above = smaller(larger(depth - step, none), depth);
                    let fraction = depth.simd_gt(0.0).select(above / depth, none);
                    let pressure = step * (depth + above) * half_gravity;
                    let towards = larger(state.load(simd, 1 + axis, point) * [1.0, -1.0][side], none);
                    let reflection = towards * (larger(depth, none) * (2.0 * half_gravity)).sqrt();
                    let blocked = larger(fraction.mul_add(-2.0, 1.0), none);
                    forces.store(simd, side, point, reflection.mul_add(blocked, pressure));
                    state.store(simd, 0, point, above);
                    for n in 1..count {
                        state.store(simd, n, point, state.load(simd, n, point) * fraction);
                    }
                }
            }
        })
    }
}
