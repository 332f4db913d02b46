//! One field's equation, mesh and limiter, with the scales of its data.

use eldg_formula::Variable;
use eldg_kernels::diffusion::{Unusable, diffusivity_range};
use eldg_mesh::{Mesh, NO_RANGE};

use crate::Error;
use crate::problem::equation::Terms;
use crate::problem::flow::{TimeDependence, describe_place};
use crate::problem::scenario::{FieldSettings, Limiter};

#[derive(Clone)]
pub(crate) struct FieldSpec {
    /// In its source, `vx` and `vy` have been replaced by the formulas of a given velocity.
    pub(crate) terms: Terms,
    /// The run's cells, with this field's boundary conditions.
    pub(crate) mesh: Mesh,
    pub(crate) limiter: Limiter,
    /// The range of ν over the run, by direction.
    pub(crate) min_diffusivity: [f64; 2],
    pub(crate) max_diffusivity: [f64; 2],
    /// About the largest value that a time-dependent source or boundary value could give the field.
    pub(crate) forcing_scale: f64,
    /// The range of the boundary value. It is filled in later, when the run is set up.
    pub(crate) boundary_range: [f64; 2],
    /// The true solution is never negative, so the reaction treats negative values as zero. It is filled in later too.
    pub(crate) keeps_sign: bool,
    /// The field is the vorticity, which with viscosity is zero on a free-slip wall.
    pub(crate) is_zero_on_walls: bool,
}

impl FieldSpec {
    pub(crate) fn new(
        settings: &FieldSettings,
        mesh: &Mesh,
        end_time: f64,
        is_zero_on_walls: bool,
    ) -> Result<Self, Error> {
        let (mut terms, mesh) =
            (settings.terms.clone(), mesh.with_sides(&settings.terms.sides, &settings.terms.kinds));
        for (c, velocity) in terms.velocity.iter().enumerate().filter(|_| terms.ideal_flow.is_none()) {
            terms.source = terms.source.map(|source| source.with_formula(Variable::Velocity(c), velocity));
        }
        let [in_x, in_y] = terms.diffusion.each_ref().map(|nu| {
            diffusivity_range(nu, &mesh, end_time).map_err(|Unusable(place)| {
                let at = describe_place(mesh.dimensions, place, nu.uses_time());
                let fault = match nu.value(place[0], place[1], place[2]) {
                    ..0.0 => format!("is negative at {at}, and negative diffusion has no stable solution"),
                    _ => format!("is not finite at {at}"),
                };
                Error::input("diffusion", fault)
            })
        });
        let ranges = [in_x?, in_y?];
        let range = |forcing: Option<TimeDependence>| forcing.map_or(0.0, |forcing| forcing.widest_range());
        let by_source = end_time * range(TimeDependence::of(terms.source.iter(), &mesh, end_time));
        let by_boundary = range(TimeDependence::of(terms.boundary_value.formulas(), &mesh, end_time));
        Ok(Self {
            limiter: settings.limiter,
            min_diffusivity: ranges.map(|[min, _]| min),
            max_diffusivity: ranges.map(|[_, max]| max),
            forcing_scale: by_source.max(by_boundary),
            boundary_range: NO_RANGE,
            keeps_sign: false,
            is_zero_on_walls,
            terms,
            mesh,
        })
    }

    /// The largest |boundary value| of the run.
    pub(crate) fn boundary_size(&self) -> f64 {
        (-self.boundary_range[0]).max(self.boundary_range[1]).max(0.0)
    }
}
