//! The kinds of dynamics (a prescribed velocity, an induced one, a flux, a system), and the queries common to them.

use dyn_clone::DynClone;
use eldg_kernels::conservation::Law;
use eldg_kernels::transport::{FieldVelocity, Velocity};
use eldg_mesh::{Field, Grid, Side, State};

use super::flux::wave_speeds;
use super::{Flux, Hyperbolic, Induced, Prescribed, PrescribedFlows};
use crate::problem::flow::{Flow, Given, inflowing_faces};

/// What a model builds. Its payload goes to the stepper that can advance it.
#[derive(Clone)]
pub(crate) enum Dynamics {
    Prescribed(PrescribedFlows),
    Induced(Box<Induced>),
    Flux(Box<Flux>),
    Hyperbolic(Box<Hyperbolic>),
}

impl Dynamics {
    pub(crate) fn system(&self) -> &dyn System {
        match self {
            Self::Prescribed(flows) => flows,
            Self::Induced(induced) => &**induced,
            Self::Flux(flux) => &**flux,
            Self::Hyperbolic(system) => &**system,
        }
    }

    pub(crate) fn system_mut(&mut self) -> &mut dyn System {
        match self {
            Self::Prescribed(flows) => flows,
            Self::Induced(induced) => &mut **induced,
            Self::Flux(flux) => &mut **flux,
            Self::Hyperbolic(system) => &mut **system,
        }
    }
}

/// The equations of all the fields of a run.
pub(crate) trait System: DynClone + Send + Sync + 'static {
    fn of(&self, field: usize) -> Equation<'_>;

    /// The fields that share each velocity other than the main field's.
    fn other_groups(&self) -> &[Vec<usize>] {
        &[]
    }

    /// Updates what depends on the solution, such as an induced velocity.
    fn observe(&mut self, _state: &State) {}

    /// Clamps the time at which velocities are evaluated to `window`, which keeps a step on its side of a switch.
    fn clamp_time(&mut self, _window: [f64; 2]) {}
}
dyn_clone::clone_trait_object!(System);

impl dyn System {
    pub(crate) fn main(&self) -> Equation<'_> {
        self.of(0)
    }

    /// One equation for each distinct velocity.
    pub(crate) fn by_velocity(&self) -> impl Iterator<Item = Equation<'_>> {
        std::iter::once(0)
            .chain(self.other_groups().iter().map(|fields| fields[0]))
            .map(|field| self.of(field))
    }

    /// The largest scales of any of the velocities.
    pub(crate) fn flow(&self) -> Flow {
        self.by_velocity().map(|equation| *equation.flow()).fold(Flow::STILL, Flow::joined)
    }
}

impl System for PrescribedFlows {
    fn of(&self, field: usize) -> Equation<'_> {
        Equation::Prescribed(&self.flows[field])
    }

    fn other_groups(&self) -> &[Vec<usize>] {
        &self.groups[1..]
    }

    fn clamp_time(&mut self, window: [f64; 2]) {
        for Prescribed { given, ideal, .. } in &mut self.flows {
            given.window = window;
            ideal.iter_mut().for_each(|ideal| ideal.clamp_time(window));
        }
    }
}

impl System for Induced {
    fn of(&self, _: usize) -> Equation<'_> {
        Equation::Induced(self)
    }

    fn observe(&mut self, state: &State) {
        self.solver.solve(state.main(), &mut self.velocity);
        self.flow = self.solver.scales(state.main(), &self.velocity);
    }
}

impl System for Flux {
    fn of(&self, _: usize) -> Equation<'_> {
        Equation::Flux(self)
    }

    fn observe(&mut self, state: &State) {
        // An undefined flux is ignored here, since the next step reports it.
        if self.law.observe(state.main()).is_ok() {
            self.flow = wave_speeds(&self.law);
        }
    }
}

impl System for Hyperbolic {
    fn of(&self, _: usize) -> Equation<'_> {
        Equation::Hyperbolic(self)
    }

    fn observe(&mut self, state: &State) {
        // A state that is not admissible is ignored here, since the next step reports it.
        if let Ok(ranges) = self.speeds(state) {
            self.set_speeds(ranges);
        }
    }
}

/// The dynamics of one field.
#[derive(Clone, Copy)]
pub(crate) enum Equation<'a> {
    Prescribed(&'a Prescribed),
    Induced(&'a Induced),
    Flux(&'a Flux),
    Hyperbolic(&'a Hyperbolic),
}

impl<'a> Equation<'a> {
    pub(crate) fn prescribed(self) -> Option<&'a Prescribed> {
        if let Self::Prescribed(prescribed) = self { Some(prescribed) } else { None }
    }

    pub(crate) fn induced(self) -> Option<&'a Induced> {
        if let Self::Induced(induced) = self { Some(induced) } else { None }
    }

    pub(crate) fn law(self) -> Option<&'a Law> {
        if let Self::Flux(flux) = self { Some(&flux.law) } else { None }
    }

    pub(crate) fn hyperbolic(self) -> Option<&'a Hyperbolic> {
        if let Self::Hyperbolic(system) = self { Some(system) } else { None }
    }

    pub(crate) fn makes_shocks(self) -> bool {
        matches!(self, Self::Flux(_) | Self::Hyperbolic(_))
    }

    pub(crate) fn given(self) -> Option<&'a Given> {
        Some(&self.prescribed()?.given)
    }

    /// For all time if it is prescribed, and frozen at the present if not.
    pub(crate) fn velocity(self) -> &'a dyn Velocity {
        match self {
            Self::Prescribed(prescribed) => prescribed.velocity(),
            Self::Induced(induced) => &induced.velocity,
            Self::Flux(flux) => flux,
            Self::Hyperbolic(system) => system,
        }
    }

    /// The velocity's components, if it is held as DG fields.
    pub(crate) fn velocity_fields(self) -> Option<&'a FieldVelocity> {
        match self {
            Self::Prescribed(prescribed) => prescribed.ideal.as_ref()?.steady.as_ref(),
            Self::Induced(induced) => Some(&induced.velocity),
            Self::Flux(_) | Self::Hyperbolic(_) => None,
        }
    }

    /// The velocity's scales: over the whole run if it is prescribed, and at the present time if not.
    pub(crate) fn flow(self) -> &'a Flow {
        match self {
            Self::Prescribed(Prescribed { flow, .. })
            | Self::Induced(Induced { flow, .. })
            | Self::Flux(Flux { flow, .. })
            | Self::Hyperbolic(Hyperbolic { flow, .. }) => flow,
        }
    }

    /// Whether the flow enters each cell along a side, at a time.
    pub(crate) fn enters(self, grid: &Grid, side: Side, solution: &Field, time: f64) -> Vec<bool> {
        match self {
            Self::Prescribed(own) => inflowing_faces(&own.given, grid, side, time, own.flow.speeds),
            Self::Induced(_) | Self::Hyperbolic(_) => vec![false; grid.cells_along(side)],
            Self::Flux(flux) => flux.law.waves_enter(side, solution, time),
        }
    }

    /// The fraction of the domain that the flow through it replaces in unit time.
    pub(crate) fn flushing_rate(self) -> f64 {
        match self {
            Self::Prescribed(prescribed) => prescribed.flushing_rate,
            Self::Induced(_) | Self::Hyperbolic(_) => 0.0,
            Self::Flux(flux) => flux.law.flushing_rate(),
        }
    }

    /// A bound on the growth of ln ∫ u² of the true solution in `duration`. It is infinite if mass can pile up at a
    /// wall, and in a system.
    pub(crate) fn growth(self, duration: f64) -> f64 {
        let rate = match self {
            Self::Prescribed(prescribed) => prescribed.growth_rate,
            Self::Flux(flux) if flux.law.unstopped_walls().next().is_some() => f64::INFINITY,
            Self::Hyperbolic(_) => f64::INFINITY,
            Self::Induced(_) | Self::Flux(_) => 0.0,
        };
        if duration > 0.0 { rate * duration } else { 0.0 }
    }

    /// Whether the flow and the boundary conditions preserve a constant.
    pub(crate) fn keeps_constants(self) -> bool {
        match self {
            Self::Prescribed(prescribed) => prescribed.flow.divergence == 0.0 && prescribed.is_closed,
            Self::Induced(induced) => induced.keeps_constants,
            Self::Flux(_) | Self::Hyperbolic(_) => false,
        }
    }
}
