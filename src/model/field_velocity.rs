//! A velocity held as DG fields: (v, E(x)) for Vlasov–Poisson, or both components in 2D.

use crate::element::{MONOMIAL, mode, mode_count};
use crate::lanes::*;
use crate::mesh::{Axis, Column, Field, Runs};
use crate::transport::{Batch, Velocity};

#[derive(Clone)]
pub(crate) struct FieldVelocity {
    pub(super) axes: [Axis; 2],
    /// E alone, or a and b.
    pub(super) components: Vec<Field>,
}

impl FieldVelocity {
    /// Sets this velocity to `own * self + (1 − own) * other`.
    pub(crate) fn blend(&mut self, own: f64, other: &Self) {
        for (component, other) in self.components.iter_mut().zip(&other.components) {
            component.blend(own, 1.0 - own, other);
        }
    }
}

impl Velocity for FieldVelocity {
    fn evaluate(&self, _time: f64, batch: Batch) {
        // The fields have one degree more than the solution.
        with_degree!(self.components[0].degree - 1, |N| match &self.components[..] {
            [electric] =>
                with_lanes!(|simd| phase_space::<_, { N + 1 }>(simd, electric, &self.axes[1], batch)),
            both => with_lanes!(|simd| plane::<_, { N + 1 }>(simd, [&both[0], &both[1]], batch)),
        });
    }
}

/// Looking this far back from a vertex or an edge midpoint finds the other cells that meet there.
const LOOK_BACK: f64 = 0.25;
/// The fields jump at grid lines. A point this close counts as on the line, so that rounding does not pick its side.
const ON_LINE: f64 = 1e-9;

#[inline(always)]
fn phase_space<S: Simd, const M: usize>(simd: S, electric: &Field, v: &Axis, batch: Batch) {
    let (electric, low, spacing) = (electric.continued(), v.low, v.spacing());
    let Batch { x, y, a, b, on_grid } = batch;
    for look in 0..1 + usize::from(on_grid) {
        for index in 0..x.len() / width(simd) {
            let (column, phi) = locate::<S, M>(simd, load(simd, x, index), look);
            let mut value = zero(simd);
            let mut runs = Runs::new(simd, column, zero(simd));
            while !runs.is_done() {
                let (i, _, lanes) = runs.take();
                let cells = electric.at(electric.locate(i, 0)).with_lines(M);
                let mut sum = cells.load(simd, 0);
                for p in 1..M {
                    sum = cells.load(simd, p).mul_add(phi[p], sum);
                }
                value = lanes.select(sum, value);
            }
            record(simd, b, index, look, value);
            store(simd, a, index, load(simd, y, index).mul_add(spacing, low));
        }
    }
}

#[inline(always)]
fn plane<S: Simd, const M: usize>(simd: S, fields: [&Field; 2], batch: Batch) {
    let fields = [fields[0].continued(), fields[1].continued()];
    let Batch { x, y, a, b, on_grid } = batch;
    for look in 0..if on_grid { 4 } else { 1 } {
        for index in 0..x.len() / width(simd) {
            let (column, of_xi) = locate::<S, M>(simd, load(simd, x, index), look % 2);
            let (row, of_eta) = locate::<S, M>(simd, load(simd, y, index), look / 2);
            let mut values = [zero(simd); 2];
            let mut runs = Runs::new(simd, column, row);
            while !runs.is_done() {
                let (i, j, lanes) = runs.take();
                let place = fields[0].locate(i, j);
                for c in 0..2 {
                    let value = polynomial::<S, M>(simd, fields[c].at(place), &of_xi, &of_eta);
                    values[c] = lanes.select(value, values[c]);
                }
            }
            record(simd, a, index, look, values[0]);
            record(simd, b, index, look, values[1]);
        }
    }
}

/// The cell of a grid coordinate, and φ₁ … φ_{M−1} at its place there.
#[inline(always)]
fn locate<S: Simd, const M: usize>(simd: S, coordinate: Lanes<S>, look: usize) -> (Lanes<S>, [Lanes<S>; M]) {
    let cell = (coordinate + (ON_LINE - LOOK_BACK * look as f64)).floor();
    let xi = coordinate - cell - 0.5;
    let square = xi * xi;
    let mut phi = [xi; M];
    for p in 1..M {
        phi[p] = splat(simd, MONOMIAL[p][p]);
        for term in 1..p / 2 + 1 {
            phi[p] = phi[p].mul_add(square, MONOMIAL[p][p - 2 * term]);
        }
        if p % 2 == 1 {
            phi[p] *= xi;
        }
    }
    (cell, phi)
}

#[inline(always)]
fn polynomial<S: Simd, const M: usize>(
    simd: S,
    cells: Column,
    of_xi: &[Lanes<S>; M],
    of_eta: &[Lanes<S>; M],
) -> Lanes<S> {
    let cells = cells.with_lines(mode_count(M));
    let mut value = zero(simd);
    for p in 0..M {
        let mut sum = cells.load(simd, mode(p, 0));
        for q in 1..M - p {
            sum = cells.load(simd, mode(p, q)).mul_add(of_eta[q], sum);
        }
        value = if p == 0 { sum } else { sum.mul_add(of_xi[p], value) };
    }
    value
}

/// Keeps the running mean over the cells looked at.
#[inline(always)]
fn record<S: Simd>(simd: S, means: &mut [f64], index: usize, look: usize, value: Lanes<S>) {
    let mut mean = value;
    if look > 0 {
        mean = load(simd, means, index);
        mean = (value - mean).mul_add(1.0 / (look + 1) as f64, mean);
    }
    store(simd, means, index, mean);
}
