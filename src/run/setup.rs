//! The parts of a run that do not depend on its solution.

use std::sync::Arc;

use eldg_formula::Interval;
use eldg_mesh::Triangles;
use eldg_mesh::search::extremes;

use super::data::Data;
use super::integrand::Integrand;
use super::meshing;
use crate::discretisation::{FieldSpec, Numerics};
use crate::problem::flow::Closure;
use crate::{Error, Scenario};

#[derive(Clone)]
pub(super) struct Setup {
    pub(super) scenario: Scenario,
    pub(super) closure: Option<Closure>,
    /// `None` for a grid, which follows from the scenario's axes.
    pub(super) triangles: Option<Arc<Triangles>>,
    pub(super) numerics: Numerics,
    /// One for each field.
    pub(super) data: Vec<Data>,
    /// Those of the scenario's `integrals`.
    pub(super) integrands: Arc<[Integrand]>,
}

impl Setup {
    pub(super) fn new(scenario: &Scenario, closure: Option<Closure>) -> Result<Self, Error> {
        Self::on(meshing::triangles(scenario)?, scenario, closure)
    }

    /// The setup of another scenario. It keeps the closure, and the triangles if the mesh is the same.
    pub(super) fn changed(&self, scenario: &Scenario) -> Result<Self, Error> {
        let (old, closure) = (&self.scenario, self.closure.clone());
        let is_same_mesh = old.mesh_source == scenario.mesh_source && old.axes == scenario.axes;
        if is_same_mesh {
            Self::on(self.triangles.clone(), scenario, closure)
        } else {
            Self::new(scenario, closure)
        }
    }

    /// With these triangles, if the scenario has any.
    pub(super) fn on(
        triangles: Option<Arc<Triangles>>,
        scenario: &Scenario,
        closure: Option<Closure>,
    ) -> Result<Self, Error> {
        triangles.iter().try_for_each(|triangles| meshing::check_fit(scenario, triangles))?;
        if closure.is_some() && !scenario.model.takes("velocity") {
            return Err(Error::input("model", "only \"transport\" takes a given velocity"));
        }
        let mut numerics = Numerics::new(scenario, triangles.clone(), closure.is_some())?;
        scenario.fluid().map_or(Ok(()), |fluid| fluid.check(&numerics.mesh, scenario.end_time))?;
        let data = |(n, spec): (usize, &mut FieldSpec)| {
            let data =
                Data::new(scenario, n, &spec.mesh).map_err(|error| scenario.error_in_field(n, error))?;
            spec.boundary_range = data.boundary_range;
            Ok(data)
        };
        let data = numerics.fields.iter_mut().enumerate().map(data).collect::<Result<_, Error>>()?;
        let integrands = scenario.integrals.iter().map(|own| Integrand::new(&own.1)).collect();
        Ok(Self { scenario: scenario.clone(), closure, triangles, numerics, data, integrands })
    }

    /// The range of a field's initial data, or `new_range` if other data have replaced them.
    pub(super) fn data_range(&self, field: usize, new_range: Option<[f64; 2]>) -> [f64; 2] {
        let (mesh, data) = (&self.numerics.mesh, &self.data[field]);
        // The formula's true extremes. Those of its samples are too tight by O(h²), which would cost the limiter an
        // order.
        let of_formula = || {
            let sampled = extremes(mesh, |x, y| data.initial.values(0.0, x, y));
            let hidden = data.hidden_range(mesh).hull(Interval::new(sampled[0], sampled[1]));
            [hidden.low, hidden.high]
        };
        new_range.unwrap_or_else(of_formula)
    }
}
