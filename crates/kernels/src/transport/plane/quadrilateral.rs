//! The moving cell. With r = (tⁿ⁺¹ − t) / Δt, the fraction of the step that remains,
//!
//! ```text
//! (x̃, ỹ) = centre + (ξ, η) + d(ξ, η, r)        J = I + ∇d
//! ```
//!
//! where d and ∂d/∂r = −Δt (α, β) are bilinear between those of the vertices' paths.

use eldg_mesh::lanes::*;
use eldg_mesh::{Column, Table};

use crate::transport::path::Snapshot;

pub(super) type Vector<S> = [Lanes<S>; 2];

#[inline(always)]
pub(super) fn load_vector<S: Simd>(simd: S, vertices: Column, line: usize) -> Vector<S> {
    [vertices.load(simd, line), vertices.load(simd, line + 1)]
}

/// `origin + factor * direction`
#[inline(always)]
pub(super) fn along<S: Simd>(origin: Vector<S>, direction: Vector<S>, factor: f64) -> Vector<S> {
    [direction[0].mul_add(factor, origin[0]), direction[1].mul_add(factor, origin[1])]
}

/// [`along`] for a constant factor, which costs nothing where that is zero.
#[inline(always)]
pub(super) fn along_by_constant<S: Simd>(origin: Vector<S>, direction: Vector<S>, factor: f64) -> Vector<S> {
    if factor == 0.0 { origin } else { along::<S>(origin, direction, factor) }
}

#[inline(always)]
pub(super) fn cross<S: Simd>(one: Vector<S>, other: Vector<S>) -> Lanes<S> {
    one[0].mul_sub(other[1], one[1] * other[0])
}

/// The vector field `centre + by_xi ξ + by_eta η + twist ξ η`.
#[derive(Clone, Copy)]
pub(super) struct Bilinear<S: Simd> {
    pub(super) centre: Vector<S>,
    pub(super) by_xi: Vector<S>,
    pub(super) by_eta: Vector<S>,
    pub(super) twist: Vector<S>,
}

impl<S: Simd> Bilinear<S> {
    /// The vertices' vector at `line`, on the cells from `(i, j)` rightwards.
    #[inline(always)]
    pub(super) fn between(simd: S, vertices: &Table, line: usize, [i, j]: [usize; 2]) -> Self {
        let (below, above) = (vertices.row(j), vertices.row(j + 1));
        let [d00, d10] = [load_vector(simd, below.at(i), line), load_vector(simd, below.at(i + 1), line)];
        let [d01, d11] = [load_vector(simd, above.at(i), line), load_vector(simd, above.at(i + 1), line)];
        let mut field = Self { centre: d00, by_xi: d00, by_eta: d00, twist: d00 };
        for c in 0..2 {
            let (bottom, top) = (d10[c] - d00[c], d11[c] - d01[c]);
            let (lower, upper) = (d10[c] + d00[c], d11[c] + d01[c]);
            field.centre[c] = (lower + upper) * 0.25;
            field.by_xi[c] = (bottom + top) * 0.5;
            field.by_eta[c] = (upper - lower) * 0.5;
            field.twist[c] = top - bottom;
        }
        field
    }

    /// The map (ξ, η) + d(ξ, η) of the cells from `(i, j)` rightwards.
    #[inline(always)]
    pub(super) fn cell(simd: S, vertices: &Table, snapshot: Snapshot, place: [usize; 2]) -> Self {
        let mut cell = Self::between(simd, vertices, snapshot.offset, place);
        for c in 0..2 {
            cell.centre[c] *= snapshot.scale;
            cell.by_xi[c] *= snapshot.scale;
            cell.by_eta[c] *= snapshot.scale;
            cell.twist[c] *= snapshot.scale;
        }
        cell.by_xi[0] += 1.0;
        cell.by_eta[1] += 1.0;
        cell
    }

    #[inline(always)]
    pub(super) fn at(&self, xi: f64, eta: f64) -> Vector<S> {
        along_by_constant::<S>(along_by_constant::<S>(self.centre, self.by_xi, xi), self.eta_slope(xi), eta)
    }

    #[inline(always)]
    pub(super) fn xi_slope(&self, eta: f64) -> Vector<S> {
        along_by_constant::<S>(self.by_xi, self.twist, eta)
    }

    #[inline(always)]
    pub(super) fn eta_slope(&self, xi: f64) -> Vector<S> {
        along_by_constant::<S>(self.by_eta, self.twist, xi)
    }

    /// det J = d₀ + d₁ ξ + d₂ η, as `[d₀, d₁, d₂]`.
    #[inline(always)]
    pub(super) fn determinant(&self) -> [Lanes<S>; 3] {
        [
            cross::<S>(self.by_xi, self.by_eta),
            cross::<S>(self.by_xi, self.twist),
            cross::<S>(self.twist, self.by_eta),
        ]
    }
}
