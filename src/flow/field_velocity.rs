//! A velocity held as DG fields: (v, E(x)) for Vlasov–Poisson, or both components in 2D.

use super::cell_polynomials::{CHUNK, CellPolynomials};
use super::walls::{Beyond, Walls};
use crate::element::{MONOMIAL, mode, mode_count};
use crate::lanes::*;
use crate::mesh::{Axis, Column, Field, Mesh, Runs};
use crate::transport::{Batch, Form, ON_LINE, Velocity};

#[derive(Clone)]
pub(crate) struct FieldVelocity {
    shape: Shape,
    walls: Walls,
    pub(crate) axes: [Axis; 2],
    components: Vec<Field>,
}

#[derive(Clone)]
enum Shape {
    /// The one component is E, on a line.
    PhaseSpace,
    /// The components are a and b. Where vectors have only two lanes, they are kept in a second form too.
    Plane(Option<CellPolynomials>),
}

impl FieldVelocity {
    /// For a solution of this degree. The fields have one degree more.
    pub(crate) fn in_phase_space(mesh: &Mesh, degree: usize) -> Self {
        let electric = Field::zero(&Mesh::uniform(&[mesh.x]), degree + 1);
        Self {
            shape: Shape::PhaseSpace,
            walls: Walls::NONE,
            axes: [mesh.x, mesh.y],
            components: vec![electric],
        }
    }

    pub(crate) fn in_plane(mesh: &Mesh, degree: usize) -> Self {
        Self {
            shape: Shape::Plane(
                (with_lanes!(|simd| width(simd)) == 2)
                    .then(|| CellPolynomials::new([mesh.x, mesh.y], degree + 1)),
            ),
            walls: Walls::new(mesh, |_| false),
            axes: [mesh.x, mesh.y],
            components: vec![Field::zero(mesh, degree + 1); 2],
        }
    }

    pub(crate) fn components(&self) -> &[Field] {
        &self.components
    }

    /// Lets `write` change the components.
    pub(crate) fn set(&mut self, write: impl FnOnce(&mut [Field])) {
        write(&mut self.components);
        self.refresh();
    }

    fn refresh(&mut self) {
        let fields = &self.components;
        match &mut self.shape {
            Shape::PhaseSpace | Shape::Plane(None) => {}
            Shape::Plane(Some(polynomials)) => {
                with_degree!(fields[0].degree - 1, |N| polynomials
                    .set::<{ N + 1 }>([&fields[0], &fields[1]]));
            }
        }
    }

    /// Σ weight · velocity, for weights that add up to 1. It is stored here unless there is only one term.
    pub(crate) fn combination<'a>(
        &'a mut self,
        mut terms: impl Iterator<Item = (f64, &'a Self)>,
    ) -> &'a Self {
        let Some((first_weight, first)) = terms.next() else { return self };
        let Some((second_weight, second)) = terms.next() else { return first };
        for (c, sum) in self.components.iter_mut().enumerate() {
            sum.set_blend((first_weight, &first.components[c]), (second_weight, &second.components[c]));
        }
        for (weight, other) in terms {
            self.components
                .iter_mut()
                .zip(&other.components)
                .for_each(|(sum, other)| sum.blend(1.0, weight, other));
        }
        self.refresh();
        self
    }
}

impl Velocity for FieldVelocity {
    fn evaluate(&self, _time: f64, batch: Batch) {
        self.walls.evaluate(Beyond::Zero, batch, &|batch| self.evaluate_fields(batch));
    }

    fn form(&self) -> Form<'_> {
        match self.shape {
            Shape::PhaseSpace => Form::PhaseSpace(&self.components[0]),
            Shape::Plane(_) if self.walls != Walls::NONE => Form::General,
            Shape::Plane(_) => Form::Plane([&self.components[0], &self.components[1]]),
        }
    }
}

impl FieldVelocity {
    fn evaluate_fields(&self, batch: Batch) {
        let fields = &self.components;
        with_degree!(fields[0].degree - 1, |N| match &self.shape {
            Shape::PhaseSpace =>
                with_lanes!(|simd| phase_space::<_, { N + 1 }>(simd, &fields[0], &self.axes[1], batch)),
            Shape::Plane(polynomials) => with_lanes!(|simd| if width(simd) == 2 {
                let polynomials = polynomials.as_ref().expect("they are kept for two lanes");
                point_by_point::<_, { N + 1 }, { 2 * mode_count(N + 1) }>(simd, polynomials, batch);
            } else {
                plane::<_, { N + 1 }>(simd, [&fields[0], &fields[1]], batch);
            }),
        });
    }
}

/// Looking this far back from a vertex or an edge midpoint finds the other cells that meet there.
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

/// [`plane`] for vectors of two lanes.
#[inline(always)]
fn point_by_point<S: Simd, const M: usize, const SIZE: usize>(
    simd: S,
    polynomials: &CellPolynomials,
    batch: Batch,
) {
    let Batch { x, y, a, b, on_grid } = batch;
    let [mut cells, mut other_a, mut other_b] = [[0.0; CHUNK]; 3];
    for start in (0..x.len()).step_by(CHUNK) {
        let chunk = start..x.len().min(start + CHUNK);
        let (x, y, a, b) = (&x[chunk.clone()], &y[chunk.clone()], &mut a[chunk.clone()], &mut b[chunk]);
        for look in 0..if on_grid { 4 } else { 1 } {
            let values = if look == 0 { [&mut *a, &mut *b] } else { [&mut other_a[..], &mut other_b[..]] };
            polynomials.evaluate::<S, M, SIZE>(
                simd,
                [x, y],
                [nudge(look % 2), nudge(look / 2)],
                values,
                &mut cells,
            );
            for index in 0..if look == 0 { 0 } else { x.len() / width(simd) } {
                record(simd, a, index, look, load(simd, &other_a, index));
                record(simd, b, index, look, load(simd, &other_b, index));
            }
        }
    }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::Boundary;

    #[test]
    fn both_ways_to_evaluate_agree_inside_the_domain_and_beyond() {
        let axis = |cells, boundary| Axis { low: 0.0, high: 1.0, cells, sides: [boundary; 2] };
        let mesh = Mesh::uniform(&[axis(7, Boundary::Periodic), axis(5, Boundary::Open)]);
        for (mesh, on_grid) in
            [(Mesh::uniform(&[mesh.y, mesh.x]), false), (mesh.clone(), false), (mesh, true)]
        {
            let mut fields = [(); 2].map(|()| Field::zero(&mesh, 3));
            for (c, field) in fields.iter_mut().enumerate() {
                field.set_coefficients(&(0..350).map(|n| ((n * n + c) as f64).sin()).collect::<Vec<_>>());
            }
            let mut polynomials = CellPolynomials::new([mesh.x, mesh.y], 3);
            polynomials.set::<4>(fields.each_ref());
            let scattered = |rate: f64| -> Vec<f64> {
                let halves = (0..3 * CHUNK - WIDEST).map(|n| 24.0 * (rate * n as f64).sin());
                halves.map(|halves| if on_grid { halves.round() } else { halves } / 2.0).collect()
            };
            let [by_runs, by_points] = [false, true].map(|by_points| {
                let [mut x, mut y, mut a, mut b] = [1.0, 0.37, 0.0, 0.0].map(scattered);
                let batch = Batch { x: &mut x, y: &mut y, a: &mut a, b: &mut b, on_grid };
                with_lanes!(|simd| if by_points {
                    point_by_point::<_, 4, 20>(simd, &polynomials, batch);
                } else {
                    plane::<_, 4>(simd, fields.each_ref(), batch);
                });
                [a, b].concat()
            });
            assert!(by_runs.iter().any(|value| value.abs() > 1.0));
            assert!(by_runs.iter().zip(by_points).all(|(one, other)| (one - other).abs() < 1e-13));
        }
    }
}
