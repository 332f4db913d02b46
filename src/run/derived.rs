//! Fields that follow from the solution: the velocity, the stream function, a plasma's E and density, and a fluid's
//! pressure or surface.

use std::convert::Infallible;

use eldg_formula::Formula;
use eldg_mesh::{Field, Patch, Quadrature};

use super::View;
use crate::discretisation::{self, Limiting};
use crate::problem::equation::{Derived, velocity_of_fields};

/// It has the solution's degree. A function of x alone is constant along v.
pub(super) fn compute(view: &View, derived: Derived) -> Field {
    let (mesh, degree, system) = (view.mesh, view.field.degree, view.equation.hyperbolic());
    let project = |values: &(dyn Fn(&Patch) -> Vec<f64> + Sync)| {
        let Ok(field) = mesh.project::<Infallible>(degree, |patch| Ok(values(patch)));
        field
    };
    let of_fields =
        |formula: Formula| project(&|patch| view.of_fields(&formula, &|field| patch.values(field)));
    let mut field = Field::zero(mesh.layout(), degree);
    match (derived, view.scenario.fluid(), system.and_then(|system| system.film)) {
        (Derived::Velocity(c), _, Some(film)) => field = of_fields(velocity_of_fields(c, film)),
        (Derived::Velocity(c), ..) => {
            field = project(&|patch| std::mem::take(&mut view.velocity_at(&patch.x, &patch.y)[c]))
        }
        (Derived::StreamFunction | Derived::Density, ..) => {
            view.equation.induced().iter().for_each(|induced| induced.solver.derive(view.field, &mut field))
        }
        (Derived::Pressure, Some(fluid), _) => {
            field = of_fields(fluid.pressure());
            // The projection of a positive pressure can undershoot.
            discretisation::of(mesh).limit(Limiting::Positive, None, &mut field);
        }
        (Derived::Surface | Derived::Bed, Some(fluid), _) => {
            match system.and_then(|system| system.problem.bed.as_ref()) {
                Some(bed) => field.copy_from(&bed.elevation),
                None => field.add_constant(fluid.medium.bed().map_or(0.0, |bed| bed.value(0.0, 0.0, 0.0))),
            }
            field.blend(1.0, f64::from(derived == Derived::Surface), view.field);
        }
        (Derived::Pressure | Derived::Surface | Derived::Bed, None, _) => {
            unreachable!("only a fluid has these")
        }
    }
    field
}
