//! A velocity held as DG fields: (v, E(x)) for Vlasov–Poisson, or both components in 2D.

use eldg_mesh::element::{MONOMIAL, mode, mode_count};
use eldg_mesh::lanes::*;
use eldg_mesh::{Axis, Column, Field, Geometry, Grid, Runs, TriangleMesh};

use super::triangles::velocity::Polynomials;
use super::walls::{Beyond, Walls};
use super::{Batch, Form, ON_LINE, Velocity};

#[derive(Clone)]
pub struct FieldVelocity {
    shape: Shape,
    walls: Walls,
    pub axes: [Axis; 2],
    components: Vec<Field>,
}

#[derive(Clone)]
enum Shape {
    /// The one component is E, on a line.
    PhaseSpace,
    /// The components are a and b.
    Plane,
    /// The same, with the solution's own degree.
    Triangles(Polynomials),
}

impl FieldVelocity {
    /// For a solution of this degree. The fields have one degree more.
    pub fn in_phase_space(mesh: &Grid, degree: usize) -> Self {
        let components = vec![Field::zero(Grid::uniform(&[mesh.x]).layout(), degree + 1)];
        Self { shape: Shape::PhaseSpace, walls: Walls::NONE, axes: [mesh.x, mesh.y], components }
    }

    pub fn in_plane(mesh: &Grid, degree: usize) -> Self {
        let components = vec![Field::zero(mesh.layout(), degree + 1); 2];
        Self { shape: Shape::Plane, walls: Walls::new(mesh, |_| false), axes: [mesh.x, mesh.y], components }
    }

    pub fn on_triangles(mesh: &TriangleMesh, degree: usize) -> Self {
        let components = vec![Field::zero(mesh.layout(), degree); 2];
        let shape = Shape::Triangles(Polynomials::new(&mesh.triangles, &components));
        Self { shape, walls: Walls::NONE, axes: [mesh.x, mesh.y], components }
    }

    pub fn components(&self) -> &[Field] {
        &self.components
    }

    /// Lets `write` change the components.
    pub fn set(&mut self, write: impl FnOnce(&mut [Field])) {
        write(&mut self.components);
        if let Shape::Triangles(polynomials) = &mut self.shape {
            *polynomials = polynomials.of(&self.components);
        }
    }

    /// Σ weight · velocity, for weights that add up to 1. It is stored here unless there is only one term.
    pub fn combination<'a>(&'a mut self, mut terms: impl Iterator<Item = (f64, &'a Self)>) -> &'a Self {
        let Some((first_weight, first)) = terms.next() else { return self };
        let Some((second_weight, second)) = terms.next() else { return first };
        self.set(|sums| {
            for (c, sum) in sums.iter_mut().enumerate() {
                sum.set_blend((first_weight, &first.components[c]), (second_weight, &second.components[c]));
            }
            for (weight, other) in terms {
                sums.iter_mut().zip(&other.components).for_each(|(sum, other)| sum.blend(1.0, weight, other));
            }
        });
        self
    }

    fn evaluate_fields(&self, batch: Batch) {
        let fields = &self.components;
        match &self.shape {
            Shape::PhaseSpace => with_degree!(fields[0].degree - 1, |N| {
                with_lanes!(|simd| phase_space::<_, { N + 1 }>(simd, &fields[0], &self.axes[1], batch))
            }),
            Shape::Plane => with_degree!(fields[0].degree - 1, |N| {
                with_lanes!(|simd| plane::<_, { N + 1 }>(simd, [&fields[0], &fields[1]], batch))
            }),
            Shape::Triangles(polynomials) => polynomials.evaluate(&self.axes, batch),
        }
    }
}

impl Velocity for FieldVelocity {
    fn is_piecewise(&self) -> bool {
        true
    }

    fn evaluate(&self, _time: f64, batch: Batch) {
        self.walls.evaluate(Beyond::Zero, batch, &|batch| self.evaluate_fields(batch));
    }

    fn form(&self) -> Form<'_> {
        match self.shape {
            Shape::PhaseSpace => Form::PhaseSpace(&self.components[0]),
            Shape::Triangles(_) => Form::General,
            Shape::Plane if self.walls != Walls::NONE => Form::General,
            Shape::Plane => Form::Plane([&self.components[0], &self.components[1]]),
        }
    }
}

/// Looking this far back, in cells, from a vertex or an edge midpoint finds the other cells that meet there.
const LOOK_BACK: f64 = 0.25;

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

#[inline(always)]
fn nudge(look: usize) -> f64 {
    ON_LINE - LOOK_BACK * look as f64
}

/// The cell of a grid coordinate, and φ₁ … φ_{M−1} at its place there.
#[inline(always)]
fn locate<S: Simd, const M: usize>(simd: S, coordinate: Lanes<S>, look: usize) -> (Lanes<S>, [Lanes<S>; M]) {
    let cell = (coordinate + nudge(look)).floor();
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
