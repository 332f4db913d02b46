//! The public methods that read a run. Each calls the module that does the work.

use eldg_formula::text::excerpt;

use crate::analysis::study::Check;
use crate::analysis::view::diagnostics::{Diagnostics, diagnostics};
use crate::analysis::view::errors::{Errors, distance, true_errors};
use crate::analysis::view::measurements::{Measurements, measurements};
use crate::analysis::view::sampling::{Curve, curve, sample};
use crate::analysis::view::{lattice, truth};
use crate::io::picture::{Picture, Samples, picture};
use crate::run::View;
use crate::{Error, Simulation};

/// The methods that read the solution read its main field. [`Simulation::field`] gives the same for any other.
impl Simulation {
    /// One of the fields that [`Scenario::fields`](crate::Scenario::fields) or
    /// [`Scenario::derived_fields`](crate::Scenario::derived_fields) names.
    ///
    /// # Errors
    /// No field has this name.
    pub fn field(&self, name: &str) -> Result<Field<'_>, Error> {
        let names = || self.scenario().fields().chain(self.scenario().derived_fields());
        let index = names().position(|known| known == name).ok_or_else(|| {
            let known = names().collect::<Vec<_>>().join(", ");
            Error::input("field", format!("there is no field `{}`. The fields are {known}", excerpt(name)))
        })?;
        Ok(self.field_at(index))
    }

    pub(crate) fn field_at(&self, index: usize) -> Field<'_> {
        Field { run: self, index }
    }

    /// Every field, with the main one first.
    ///
    /// ```
    /// let run = eldg::Simulation::new(&eldg::Scenario::preset("exchanger")?)?;
    /// for field in run.fields() {
    ///     println!("{} has mass {}", field.name(), field.diagnostics().mass);
    /// }
    /// # Ok::<(), eldg::Error>(())
    /// ```
    pub fn fields(&self) -> impl Iterator<Item = Field<'_>> {
        (0..self.scenario().fields.len()).map(|index| self.field_at(index))
    }

    /// Every field, and then with `has_derived` those that follow from them.
    #[doc(hidden)]
    pub fn fields_to_write(&self, has_derived: bool) -> Vec<Field<'_>> {
        let derived = if has_derived { self.scenario().derived().count() } else { 0 };
        (0..self.scenario().fields.len() + derived).map(|index| self.field_at(index)).collect()
    }

    /// The scenario's `probes` and `integrals` now, and the rate at which each field leaves through each side. It costs
    /// about as much as a step, and does not change the run.
    ///
    /// ```
    /// let scenario = eldg::Scenario::preset("advection")?.with("probes.crest", "pi/2")?;
    /// let crest = eldg::Simulation::new(&scenario)?.measurements().get("probes.crest.u");
    /// assert!(crest.is_some_and(|value| (value - 1.0).abs() < 1e-4));
    /// # Ok::<(), eldg::Error>(())
    /// ```
    pub fn measurements(&self) -> Measurements {
        measurements(self, true)
    }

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
        self.field_at(0).estimated_error()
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
    /// Outside the domain the solution is its periodic image, or zero beyond an open boundary. Outside triangles it is NaN.
    pub fn sample(&self, x: &[f64], y: &[f64]) -> Vec<f64> {
        sample(&self.view(), x, y)
    }

    #[doc(hidden)]
    pub fn curve(&self, points_per_cell: usize) -> Curve {
        curve(&self.view(), points_per_cell)
    }

    /// On triangles: x, y and each field's value in turn, at enough points of each to determine its polynomials.
    #[doc(hidden)]
    pub fn points_in_triangles(&self, has_derived: bool) -> Option<Vec<f64>> {
        let views: Vec<_> = self.fields_to_write(has_derived).into_iter().map(Field::view).collect();
        self.has_triangles().then(|| lattice::points_in_triangles(&views))
    }

    /// What a caption calls the mesh's cells.
    #[doc(hidden)]
    pub fn cell_name(&self) -> &'static str {
        self.view().mesh.cell_name()
    }

    /// Writes a 2D run as a VTK unstructured grid.
    #[doc(hidden)]
    pub fn write_vtu(&self, has_derived: bool, file: &mut dyn std::io::Write) -> std::io::Result<()> {
        match self.domain().len() {
            2 => lattice::write_vtu(
                &self.fields_to_write(has_derived).into_iter().map(Field::view).collect::<Vec<_>>(),
                file,
            ),
            _ => Err(std::io::Error::other("a .vtu file is for a 2D run. Use .csv")),
        }
    }

    /// Draws the solution in `width` by `height` pixels.
    ///
    /// A 2D field fills the picture, in a diverging colour map if it is signed. A 1D field is a curve.
    ///
    /// # Errors
    /// A side is zero or longer than 8192 pixels.
    pub fn picture(&self, width: usize, height: usize) -> Result<Picture, Error> {
        self.field_at(0).picture(width, height)
    }
}

/// One field of a run, at the present time. Its methods are those of [`Simulation`].
#[derive(Debug, Clone, Copy)]
pub struct Field<'a> {
    run: &'a Simulation,
    index: usize,
}

impl<'a> Field<'a> {
    pub(crate) fn view(self) -> View<'a> {
        self.run.view_of(self.index)
    }

    /// The name that the scenario gives it.
    pub fn name(self) -> &'a str {
        self.view().name
    }

    /// With Greek letters spelled out.
    #[doc(hidden)]
    pub fn spelled_name(self) -> String {
        eldg_formula::spelling(self.name()).unwrap_or_default()
    }

    /// Its index among the run's fields.
    #[doc(hidden)]
    pub fn index(self) -> usize {
        self.index
    }

    /// See [`Simulation::diagnostics`]. Only the main field has the invariants of the flow. A derived field has no
    /// mass budget, so its drift and balance are NaN.
    pub fn diagnostics(self) -> Diagnostics {
        diagnostics(&self.view())
    }

    /// See [`Simulation::true_errors`].
    pub fn true_errors(self) -> Option<Errors> {
        true_errors(&self.view())
    }

    /// See [`Simulation::estimated_error`].
    ///
    /// # Errors
    /// As there, and for a derived field.
    pub fn estimated_error(self) -> Result<f64, Error> {
        if self.view().is_derived {
            return Err(Error::input("field", "a derived field has no estimate of its own"));
        }
        Ok(Check::of_present(self.run, None, false).finish().outcome()?.fields[self.index].error)
    }

    /// See [`Simulation::sample`].
    pub fn sample(self, x: &[f64], y: &[f64]) -> Vec<f64> {
        sample(&self.view(), x, y)
    }

    /// See [`Simulation::picture`].
    ///
    /// # Errors
    /// As there.
    pub fn picture(self, width: usize, height: usize) -> Result<Picture, Error> {
        self.steady_picture(width, height, &mut None)
    }

    /// A frame of an animation. `previous` is the colour range of the frames before it.
    #[doc(hidden)]
    pub fn steady_picture(
        self,
        width: usize,
        height: usize,
        previous: &mut Option<[f64; 2]>,
    ) -> Result<Picture, Error> {
        picture(&self.view(), width, height, previous)
    }

    #[doc(hidden)]
    pub fn curve(self, points_per_cell: usize) -> Curve {
        curve(&self.view(), points_per_cell)
    }

    #[doc(hidden)]
    pub fn samples(self, width: usize, height: usize) -> Result<Samples, Error> {
        Samples::of(&self.view(), width, height)
    }
}
