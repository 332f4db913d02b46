//! The parts of a run that do not depend on its solution.

use super::data::Data;
use crate::flow::Closure;
use crate::flow::search::extremes;
use crate::formula::Interval;
use crate::limiter::Limiting;
use crate::time::Numerics;
use crate::{Error, Scenario};

/// What the scenario fixes, whatever the solution.
#[derive(Clone)]
pub(super) struct Setup {
    pub(super) scenario: Scenario,
    pub(super) closure: Option<Closure>,
    pub(super) numerics: Numerics,
    pub(super) data: Data,
}

impl Setup {
    pub(super) fn new(scenario: &Scenario, closure: Option<Closure>) -> Result<Self, Error> {
        if closure.is_some() && !scenario.model.takes("velocity") {
            return Err(Error::input("model", "only \"transport\" takes a given velocity"));
        }
        let mut numerics = Numerics::new(scenario, closure.is_some())?;
        let data = Data::new(scenario, &numerics.mesh)?;
        numerics.boundary_size = (-data.boundary_range[0]).max(data.boundary_range[1]).max(0.0);
        Ok(Self { scenario: scenario.clone(), closure, numerics, data })
    }

    /// The range of the scenario's data, unless others with a new range took their place.
    pub(super) fn data_range(&self, new_range: Option<[f64; 2]>) -> [f64; 2] {
        let mesh = &self.numerics.mesh;
        // The formula's own extremes: those of its samples are too tight by O(h²), which would cost an order.
        let of_formula = || {
            let sampled = extremes(mesh, |x, y| self.data.initial.values(0.0, x, y));
            let hidden = self.data.hidden_range(mesh).hull(Interval::new(sampled[0], sampled[1]));
            [hidden.low, hidden.high]
        };
        new_range.unwrap_or_else(of_formula)
    }

    pub(super) fn limiting(&self, range: &dyn Fn() -> [f64; 2]) -> Result<Limiting, Error> {
        let limiting = Limiting::new(self.scenario.limiter, range, self.data.boundary_range)?;
        limiting.check_source(&self.scenario.terms, &self.numerics.mesh, self.scenario.end_time)?;
        Ok(limiting)
    }
}
