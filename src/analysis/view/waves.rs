//! A conservation law's characteristic velocity f′(u), for one solution.

use eldg_kernels::conservation::Law;
use eldg_kernels::transport::{Batch, Velocity};
use eldg_mesh::Field;

use crate::run::View;

pub(crate) struct Waves<'a> {
    law: &'a Law,
    solution: &'a Field,
}

impl<'a> Waves<'a> {
    /// `None` unless the equation is a conservation law.
    pub(crate) fn of(view: &View<'a>) -> Option<Self> {
        Some(Self { law: view.equation.law()?, solution: view.field })
    }

    /// Beyond a side that is not periodic, the velocity at the nearest point inside.
    pub(crate) fn at(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let mesh = &self.law.mesh;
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
                self.at([self.law.mesh.x.position(batch.x[n]), self.law.mesh.y.position(batch.y[n])]);
        }
    }
}
