//! What a run offers to those who look at it. Each method calls the module that does the work.

use crate::picture::{Picture, Samples, picture};
use crate::study::Check;
use crate::view::diagnostics::{Diagnostics, diagnostics};
use crate::view::errors::{Errors, distance, true_errors};
#[cfg(any(target_arch = "wasm32", test))]
use crate::view::inspect::Inspector;
#[cfg(any(target_arch = "wasm32", test))]
use crate::view::overlays::{self, Truth};
use crate::view::sampling::{Curve, curve, sample};
use crate::view::truth;
use crate::{Error, Simulation};

impl Simulation {
    /// Measures the present solution, at about the cost of a step.
    pub fn diagnostics(&self) -> Diagnostics {
        diagnostics(&self.view())
    }

    /// The error now. Where no `exact` holds, a `transport` problem's true solution is found by tracing
    /// characteristics back to the initial data, which can take longer than the run. A 1D conservation law's
    /// comes from the Lax–Oleinik formula, if the flux is convex or concave. `None` if it is not known, as with diffusion.
    pub fn true_errors(&self) -> Option<Errors> {
        true_errors(&self.view())
    }

    /// Estimates the L2 error of the present solution, in space and time together, on the scale of
    /// [`Errors::l2`]. It solves the problem again on other meshes, so it needs no true solution.
    /// That takes less time than the run for a large one, and up to about ten times as long for a small one.
    ///
    /// # Errors
    /// [`Error::Unconfirmed`] if one of those runs fails.
    pub fn estimated_error(&self) -> Result<f64, Error> {
        let parts = Check::of_present(self, None, false).finish().estimates()?;
        Ok(parts.time_error + parts.space_error)
    }

    /// Why no true solution is found for this run where no `exact` holds, or `None` if one is.
    #[doc(hidden)]
    pub fn why_no_true_errors(&self) -> Option<String> {
        truth::why_unknown(&self.view())
    }

    /// The norms of the difference between two solutions, at this one's sample points.
    ///
    /// # Errors
    /// If their domains differ.
    pub fn distance(&self, other: &Simulation) -> Result<Errors, Error> {
        let errors = (self.domain() == other.domain()).then(|| distance(&self.view(), &other.view()));
        let differs = || Error::input("domain", "differs between the two runs, so they cannot be compared");
        errors.flatten().ok_or_else(differs)
    }

    /// The solution at every `(x, y)` pair, with `x` running fastest. In 1D, `y` is not used.
    /// Outside the domain the solution is its periodic image, or zero beyond an open boundary.
    pub fn sample(&self, x: &[f64], y: &[f64]) -> Vec<f64> {
        sample(&self.view(), x, y)
    }

    #[doc(hidden)]
    pub fn curve(&self, points_per_cell: usize) -> Curve {
        curve(&self.view(), points_per_cell)
    }

    /// Draws the solution in `width` by `height` pixels.
    ///
    /// A 2D field fills the picture, in a diverging colour map if it is signed. A 1D field is a curve.
    ///
    /// # Errors
    /// A side is zero or longer than 8192 pixels.
    pub fn picture(&self, width: usize, height: usize) -> Result<Picture, Error> {
        self.steady_picture(width, height, &mut None)
    }

    /// A frame of a film. `held` is the range that the frames before it were coloured by.
    #[doc(hidden)]
    pub fn steady_picture(
        &self,
        width: usize,
        height: usize,
        held: &mut Option<[f64; 2]>,
    ) -> Result<Picture, Error> {
        picture(&self.view(), width, height, held)
    }
}

/// What the page draws besides the solution.
#[cfg(any(target_arch = "wasm32", test))]
impl Simulation {
    pub(crate) fn inspector(&self) -> Inspector<'_> {
        Inspector::new(self.view(), crate::simulation::next_step(self))
    }

    pub(crate) fn truth(&self) -> Truth {
        overlays::kind_of_truth(&self.view())
    }

    pub(crate) fn truth_on_grid(&self, x: &[f64], y: &[f64]) -> Option<Vec<f64>> {
        overlays::truth_on_grid(&self.view(), x, y)
    }

    pub(crate) fn velocity_on_grid(&self, x: &[f64], y: &[f64]) -> Vec<[f64; 2]> {
        overlays::velocity_on_grid(&self.view(), x, y)
    }

    pub(crate) fn kept_range(&self) -> Option<[f64; 2]> {
        overlays::kept_range(&self.view())
    }
}

impl Samples {
    pub fn new(simulation: &Simulation, width: usize, height: usize) -> Result<Self, Error> {
        Self::of(&simulation.view(), width, height)
    }
}
