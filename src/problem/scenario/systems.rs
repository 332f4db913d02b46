//! Refuses what a system of conservation laws cannot take, and what only a system can.

use eldg_kernels::systems::RiemannSolver;
use eldg_mesh::Boundary;
use serde_json::Value;

use super::values::refuse_misplaced;
use super::{Choice, Document, Limiter, Scenario, fields};
use crate::Error;
use crate::problem::equation::Model;

const NOT_FOR_SYSTEMS: &str = "is not available for a system of conservation laws";

impl Scenario {
    /// Whether it is a gas, shallow water, or a conservation law of several fields.
    pub(crate) fn is_system(&self) -> bool {
        self.model.makes_shocks && self.fields.len() > 1
    }
}

/// [`Scenario::is_system`], before the fields are read.
pub(super) fn is_given(document: &Document, model: &Model) -> bool {
    let further = document.get("fields").and_then(Value::as_object);
    model.is_fluid() || (model.makes_shocks && further.is_some_and(|fields| !fields.is_empty()))
}

/// Before the keys are read, so that the refusal names the true cause.
pub(super) fn check_keys(document: &Document, model: &Model) -> Result<(), Error> {
    let further = document.get("fields").and_then(Value::as_object).into_iter().flatten();
    if !model.makes_shocks {
        return further.into_iter().try_for_each(|(name, keys)| {
            let misplaced = ["flux", "component"].map(|key| (key, true, "is for the conservation-law model"));
            keys.as_object()
                .map_or(Ok(()), |keys| refuse_misplaced(keys, misplaced))
                .map_err(|error| error.under(&fields::key(name)))
        });
    } else if !is_given(document, model) {
        let cause = "is for a system. Add `fields`, each with its own `flux`";
        return refuse_misplaced(document, ["component", "riemann_solver"].map(|key| (key, true, cause)));
    }
    let of_any_field = [("diffusion", true, NOT_FOR_SYSTEMS), ("boundary_flux", true, NOT_FOR_SYSTEMS)];
    let typed = "is not available for this model. Type its equations as a conservation-law with `fields`";
    refuse_misplaced(document, of_any_field)?;
    refuse_misplaced(document, ["source", "fields", "flux"].map(|key| (key, model.is_fluid(), typed)))?;
    refuse_misplaced(
        document,
        [("grading", true, NOT_FOR_SYSTEMS), ("name", model.is_fluid(), "cannot be changed in this model")],
    )?;
    let shared = "is the same for all the fields of a system, so give it for the main one";
    for (name, keys) in further.filter_map(|(name, keys)| Some((name, keys.as_object()?))) {
        let own = [
            ("boundary", true, shared),
            ("limiter", true, shared),
            ("velocity", true, "is for the transport model. Give a `flux`"),
        ];
        refuse_misplaced(keys, of_any_field.into_iter().chain(own))
            .map_err(|error| error.under(&fields::key(name)))?;
    }
    Ok(())
}

pub(super) fn check(scenario: &Scenario) -> Result<(), Error> {
    let (main, is_fluid) = (scenario.main(), scenario.model.is_fluid());
    if !scenario.is_system() {
        return Ok(());
    } else if main.terms.kinds.contains(&Boundary::Fixed) {
        let message =
            "cannot be `fixed` for a system. On an `open` side, `boundary_value` gives the state outside";
        return Err(Error::input("boundary", message));
    } else if main.limiter == Limiter::Bounds || (main.limiter == Limiter::Positive && !is_fluid) {
        let choices = if is_fluid { "shocks, positive and none" } else { "shocks and none" };
        return Err(Error::input(
            "limiter",
            format!("cannot be `{}` for this system. The choices are {choices}", main.limiter.name()),
        ));
    } else if scenario.riemann_solver == Some(RiemannSolver::Hllc) && !scenario.model.takes("gamma") {
        return Err(Error::input("riemann_solver", "hllc is for a gas. Use hll or rusanov"));
    }
    for (axis, letter) in ['x', 'y'].into_iter().enumerate().take(scenario.axes.len()) {
        let has_component = scenario.fields.iter().any(|field| field.terms.component == Some(axis));
        if scenario.axes[axis].sides.contains(&Boundary::Wall) && !has_component {
            let message = format!(
                "has a wall across {letter}, but no field for it to reverse. Set `component` to {letter} for the field that \
                 is the velocity or the momentum along {letter}"
            );
            return Err(Error::input("boundary", message));
        }
    }
    Ok(())
}
