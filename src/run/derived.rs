//! Fields that follow from the solution: the velocity, the stream function, and a plasma's E and density.

use std::convert::Infallible;

use eldg_mesh::{Field, Quadrature};

use super::View;
use crate::problem::equation::Derived;

/// It has the solution's degree. A function of x alone is constant along v.
pub(super) fn compute(view: &View, derived: Derived) -> Field {
    let (mesh, degree) = (view.mesh, view.field.degree);
    let mut field = Field::zero(mesh.layout(), degree);
    match derived {
        Derived::Velocity(c) => {
            let Ok(velocity) = mesh.project::<Infallible>(degree, |patch| {
                Ok(std::mem::take(&mut view.velocity_at(&patch.x, &patch.y)[c]))
            });
            field = velocity;
        }
        Derived::StreamFunction | Derived::Density => {
            view.equation.induced().iter().for_each(|induced| induced.solver.derive(view.field, &mut field))
        }
    }
    field
}
