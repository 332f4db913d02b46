//! A field's limiter, with the checks that it suits the problem.

use eldg_formula::text::{describe, readable};
use eldg_mesh::{Mesh, joined};

use crate::Error;
use crate::problem::drives_past;
use crate::problem::equation::{Equation, Terms};
use crate::problem::scenario::Limiter;

/// A scenario's limiter, with the bounds that its data give.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Limiting {
    None,
    Positive,
    /// Keeps the solution in this range.
    Bounds([f64; 2]),
    /// Removes oscillations. A narrow plateau can pass for a smooth extremum, so the true solution's range is enforced
    /// too, if it is known.
    Shocks(Option<[f64; 2]>),
}

impl Limiting {
    /// `range` computes the range of the initial data.
    pub(crate) fn new(
        limiter: Limiter,
        range: impl FnOnce() -> [f64; 2],
        boundary_range: [f64; 2],
    ) -> Result<Self, Error> {
        match limiter {
            Limiter::None => Ok(Self::None),
            Limiter::Positive => {
                Self::positive("initial data", range())?;
                Self::positive("boundary values", boundary_range)
            }
            Limiter::Shocks => Ok(Self::Shocks(Some(range())).widened(boundary_range)),
            Limiter::Bounds => Ok(Self::Bounds(range()).widened(boundary_range)),
        }
    }

    fn positive(data: &str, [low, high]: [f64; 2]) -> Result<Self, Error> {
        const ROUNDING: f64 = 1e-12;
        if low < -ROUNDING * high.abs() {
            let message = format!(
                "\"positive\" needs {data} that are not negative, but they reach {low:.3e}. Try \"bounds\""
            );
            return Err(Error::input("limiter", message));
        }
        Ok(Self::Positive)
    }

    /// Refuses bounds that the true solution would leave because the flow compresses.
    pub(crate) fn check_flow(self, equation: Equation) -> Result<(), Error> {
        let divergence = equation.growth(1.0);
        match self {
            Self::Bounds(_) if divergence.is_infinite() => Err(Error::input(
                "limiter",
                "\"bounds\" cannot hold a solution that gathers at a wall. \"positive\" works for any flow",
            )),
            Self::Bounds(_) if divergence > 0.0 => Err(Error::input(
                "limiter",
                format!(
                    "\"bounds\" needs a divergence-free velocity, but this one's divergence reaches {divergence:.3e}, \
                     so the true solution can leave its initial range. \"positive\" works for any flow"
                ),
            )),
            Self::None | Self::Positive | Self::Bounds(_) | Self::Shocks(_) => Ok(()),
        }
    }

    /// The range that it enforces on the assumption that the true solution stays there.
    pub(crate) fn range(self) -> [f64; 2] {
        match self {
            Self::None | Self::Shocks(_) => [f64::NEG_INFINITY, f64::INFINITY],
            Self::Positive => [0.0, f64::INFINITY],
            Self::Bounds(range) => range,
        }
    }

    /// Refuses a source or a given flux that drives a field's true solution out of the limiter's range. `ranges` bound
    /// all the fields.
    pub(crate) fn check_sources(
        self,
        field: usize,
        terms: &Terms,
        mesh: &Mesh,
        end_time: f64,
        mut ranges: Vec<[f64; 2]>,
    ) -> Result<(), Error> {
        ranges[field] = self.range();
        let fluxes = terms.boundary_flux.formulas().map(|flux| ("flux through a wall", flux));
        for (kind, formula) in terms.source.iter().map(|source| ("source", source)).chain(fluxes) {
            let places = drives_past(field, formula, mesh, end_time, &ranges);
            if let Some((place, end)) =
                places.into_iter().zip(self.range()).find_map(|(place, end)| Some((place?, end)))
            {
                let (end, place) = (readable(end, 4), describe(&['x', 'y'][..mesh.dimensions], &place));
                let place = if kind == "source" { format!(" at {place}") } else { String::new() };
                let message = format!(
                    "would stop the solution at {} = {end}, but the {kind} drives it past that{place}",
                    terms.name
                );
                return Err(Error::input("limiter", message));
            }
        }
        Ok(())
    }

    /// Drops the shock limiter's range if the true solution may leave it.
    pub(crate) fn loosened_for(self, terms: &Terms, equation: Equation) -> Self {
        match self {
            Self::Shocks(range) => {
                Self::Shocks(range.filter(|_| !terms.has_source_or_flux() && equation.growth(1.0) == 0.0))
            }
            Self::None | Self::Positive | Self::Bounds(_) => self,
        }
    }

    /// Widens the range to include `[min, max]`.
    pub(crate) fn widened(self, [min, max]: [f64; 2]) -> Self {
        match self {
            Self::Bounds([low, high]) => Self::Bounds([low.min(min), high.max(max)]),
            Self::Shocks(range) => Self::Shocks(range.map(|range| joined(range, [min, max]))),
            Self::None | Self::Positive => self,
        }
    }
}
