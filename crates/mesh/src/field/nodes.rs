//! A field's values at the Gauss points of a row of cells, and the projection back, for work inside a step.

use crate::lanes::*;
use crate::{Geometry, Row, RowMut, element};

const MAX_MODES: usize = 10;

/// Runs `body` with the constant `M` set to the number of modes of a cell, in 1D or 2D.
macro_rules! with_modes {
    ($modes:expr, |$m:ident| $body:expr) => {
        match $modes {
            1 => with_degree!(@ $m = 1, $body),
            2 => with_degree!(@ $m = 2, $body),
            3 => with_degree!(@ $m = 3, $body),
            4 => with_degree!(@ $m = 4, $body),
            6 => with_degree!(@ $m = 6, $body),
            10 => with_degree!(@ $m = 10, $body),
            _ => unreachable!("the degree is at most 3"),
        }
    };
}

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
        with_modes!(self.modes, |M| with_lanes!(|simd| {
            for i in (0..self.stride).step_by(width(simd)) {
                let mut u = [zero(simd); MAX_MODES];
                unrolled!(m in 0..M, { u[m] = row.at(i).load(simd, m) });
                for (point, basis) in self.basis.iter().enumerate() {
                    let mut sum = u[0];
                    unrolled!(m in 0..M - 1, { sum = u[m + 1].mul_add(basis[m + 1], sum) });
                    store(simd, &mut values[point * self.stride + i..], 0, sum);
                }
            }
        }));
    }

    /// The caller must refill the row's margins.
    pub fn project(&self, values: &[f64], row: &mut RowMut) {
        with_modes!(self.modes, |M| with_lanes!(|simd| {
            for i in (0..self.stride).step_by(width(simd)) {
                let mut sums = [zero(simd); MAX_MODES];
                for (point, (basis, &[.., weight])) in self.basis.iter().zip(&self.points).enumerate() {
                    let weighted = load(simd, &values[point * self.stride + i..], 0) * weight;
                    unrolled!(m in 0..M, { sums[m] = weighted.mul_add(basis[m], sums[m]) });
                }
                unrolled!(m in 0..M, { row.store(simd, m, i, sums[m]) });
            }
        }));
    }
}
