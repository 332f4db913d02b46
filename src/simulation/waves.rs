//! The velocity of a conservation law's waves, f′(u), for one solution.

use super::Simulation;
use crate::conservation::Law;
use crate::mesh::{Field, Mesh};
use crate::transport::{Batch, Velocity};

pub(super) struct Waves<'a> {
    mesh: &'a Mesh,
    law: &'a Law,
    solution: &'a Field,
}

impl Simulation {
    /// `None` unless the equation is a conservation law.
    pub(super) fn waves<'a>(&'a self, solution: Option<&'a Field>) -> Option<Waves<'a>> {
        Some(Waves { mesh: self.mesh(), law: self.equation.law()?, solution: solution? })
    }
}

impl Waves<'_> {
    /// Beyond a side that is not periodic, the velocity at the nearest point inside.
    pub(super) fn at(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let mesh = self.mesh;
        let u = self
            .solution
            .value(mesh.locate_x(mesh.x.grid(mesh.x.wrap(x))), mesh.locate_y(mesh.y.grid(mesh.y.wrap(y))));
        [0, 1].map(|direction| if direction < mesh.dimensions { self.law.speed(direction, u) } else { 0.0 })
    }
}

impl Velocity for Waves<'_> {
    fn evaluate(&self, _: f64, batch: Batch) {
        for n in 0..batch.x.len() {
            [batch.a[n], batch.b[n]] =
                self.at([self.mesh.x.position(batch.x[n]), self.mesh.y.position(batch.y[n])]);
        }
    }
}
