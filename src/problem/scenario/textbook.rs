//! Adapts a scenario to a textbook finite-volume scheme.

use eldg_kernels::textbook::Textbook;

use super::{Choice, Limiter, Scenario, Scheme};
use crate::Error;
use crate::problem::equation::Form;

impl Scenario {
    pub(crate) fn textbook(&self) -> Option<Textbook> {
        if let Scheme::Textbook(scheme) = self.scheme { Some(scheme) } else { None }
    }

    /// `None` for a textbook scheme, which has only cell means.
    #[doc(hidden)]
    pub fn polynomial_degree(&self) -> Option<usize> {
        self.textbook().is_none().then_some(self.degree)
    }

    /// The order of convergence in space, on smooth data.
    pub(crate) fn space_order(&self) -> f64 {
        let of_split =
            |scheme: Textbook| if self.axes.len() == 2 { scheme.order().min(2.0) } else { scheme.order() };
        self.textbook().map_or(self.degree as f64 + 1.0, of_split)
    }
}

/// Refuses what a textbook scheme cannot do, and sets the degree to 0. The document keeps its `degree`.
pub(super) fn adapt(scenario: &mut Scenario) -> Result<(), Error> {
    let Some(scheme) = scenario.textbook() else { return Ok(()) };
    let (name, model, main) = (scenario.scheme.name(), scenario.model, scenario.main());
    let lacks = [
        (!model.takes("velocity") && !model.makes_shocks, format!("the {} model", model.name())),
        (model.makes_shocks && scheme == Textbook::SemiLagrangian, "a conservation law".into()),
        (scenario.is_system() && scheme != Textbook::Upwind && !scheme.is_flux_limited(), "a system".into()),
        (scenario.fields.len() > 1 && !scenario.is_system(), "several fields".into()),
        (scenario.grading.is_some(), "a graded mesh".into()),
        (main.terms.form == Form::Advective, "the advective form".into()),
    ];
    if let Some((_, what)) = lacks.into_iter().find(|lack| lack.0) {
        let others = if scenario.is_system() { ", or upwind, minmod, mc, superbee or van-leer" } else { "" };
        let message = format!("{name} is not available for {what}. Use \"eldg\" or \"rkdg\"{others}");
        return Err(Error::input("scheme", message));
    }
    // `shocks` is a conservation law's default, so the user need not have asked for it.
    if main.limiter != Limiter::None && !(main.limiter == Limiter::Shocks && model.makes_shocks) {
        let message = format!(
            "is for the DG schemes, not for {name}. The schemes minmod, mc and superbee have their own limiters"
        );
        return Err(Error::input("limiter", message));
    }
    (scenario.degree, scenario.fields[0].limiter) = (0, Limiter::None);
    Ok(())
}
