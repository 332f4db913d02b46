//! A field's values at the Gauss points of a row of cells, and the projection back, for work inside a step.

use crate::lanes::*;
use crate::{Geometry, Row, RowMut, element};

const MAX_MODES: usize = 10;

/// Values are laid out as `[point][cell]`, with [`Self::stride`] places for the cells.
#[derive(Clone)]
pub struct Nodes {
    /// ξ, η and the weight of each point of the reference cell.
    pub points: Vec<[f64; 3]>,
    /// The modes at each point.
    pub basis: Vec<[f64; MAX_MODES]>,
    modes: usize,
    pub stride: usize,
}

impl Nodes {
    /// `count` points a direction.
    pub fn new(mesh: &dyn Geometry, degree: usize, count: usize) -> Self {
        let (shape, points) = (mesh.element(), mesh.element().rule(count));
        let modes = element::modes(mesh.dimensions, degree);
        let at = |&[xi, eta, _]: &[f64; 3]| {
            std::array::from_fn(|m| modes.get(m).map_or(0.0, |&degrees| shape.mode_at(degrees, [xi, eta])))
        };
        let stride = mesh.layout().columns.next_multiple_of(WIDEST);
        Self { basis: points.iter().map(at).collect(), points, modes: modes.len(), stride }
    }

    /// Storage for the values of one row.
    pub fn storage(&self) -> Buffer {
        Buffer::new(self.points.len() * self.stride)
    }

    pub fn evaluate(&self, row: Row, values: &mut [f64]) {
        with_lanes!(|simd| {
            let mut u = [zero(simd); MAX_MODES];
            for i in (0..self.stride).step_by(width(simd)) {
                for (m, u) in u.iter_mut().enumerate().take(self.modes) {
                    *u = row.at(i).load(simd, m);
                }
                for (basis, values) in self.basis.iter().zip(values.chunks_exact_mut(self.stride)) {
                    let mut sum = u[0];
                    for (u, &phi) in u.iter().zip(basis).take(self.modes).skip(1) {
                        sum = u.mul_add(phi, sum);
                    }
                    store(simd, &mut values[i..], 0, sum);
                }
            }
        });
    }

    /// The caller must refill the row's margins.
    pub fn project(&self, values: &[f64], row: &mut RowMut) {
        with_lanes!(|simd| {
            for i in (0..self.stride).step_by(width(simd)) {
                let mut sums = [zero(simd); MAX_MODES];
                for (point, values) in values.chunks_exact(self.stride).enumerate() {
                    let weighted = load(simd, &values[i..], 0) * self.points[point][2];
                    for (sum, &phi) in sums.iter_mut().zip(&self.basis[point]) {
                        *sum = weighted.mul_add(phi, *sum);
                    }
                }
                for (m, &sum) in sums.iter().enumerate().take(self.modes) {
                    row.store(simd, m, i, sum);
                }
            }
        });
    }
}
