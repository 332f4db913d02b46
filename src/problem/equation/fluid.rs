//! A gas or shallow water as a scenario describes it: in primitive variables, which become the conserved ones.

use eldg_formula::{Formula, Variable};

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Medium {
    Gas { gamma: f64 },
    Water { gravity: f64, bed: Formula },
}

/// The formulas that are given for some of a fluid's variables, each with its name.
pub(crate) type FluidState = Vec<(&'static str, Formula)>;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Fluid {
    pub(crate) medium: Medium,
    pub(crate) dimensions: usize,
    pub(crate) initial: FluidState,
    /// For each side that is given any, with its index.
    pub(crate) outside: Vec<(usize, FluidState)>,
}

/// The names of the velocity and of the momentum, by direction.
const MOTION: [[&str; 2]; 2] = [["vx", "mx"], ["vy", "my"]];

pub(super) fn given<'a>(state: &'a FluidState, name: &str) -> Option<&'a Formula> {
    state.iter().find(|entry| entry.0 == name).map(|entry| &entry.1)
}

fn field(index: usize) -> Formula {
    Formula::variable(Variable::Field(index))
}

impl Medium {
    pub(crate) fn bed(&self) -> Option<&Formula> {
        if let Self::Water { bed, .. } = self { Some(bed) } else { None }
    }

    /// For a message.
    pub(crate) fn positive_quantities(&self) -> &'static str {
        if self.bed().is_some() { "the depth" } else { "the density or the pressure" }
    }

    /// The conserved quantities, with the main one first.
    pub(crate) fn fields(&self, dimensions: usize) -> Vec<&'static str> {
        let (main, energy) = if self.bed().is_some() { ("h", None) } else { ("rho", Some("E")) };
        [main].into_iter().chain(MOTION[..dimensions].iter().map(|names| names[1])).chain(energy).collect()
    }

    /// The names in a state, in groups of which only one may be given. The first of each is the usual one.
    pub(crate) fn variables(&self, dimensions: usize) -> Vec<&'static [&'static str]> {
        let own: &[&[&str]] = if self.bed().is_some() { &[&["h", "surface"]] } else { &[&["rho"], &["p"]] };
        own.iter().copied().chain(MOTION[..dimensions].iter().map(|names| &names[..])).collect()
    }
}

impl Fluid {
    /// The conserved quantities at the start.
    pub(crate) fn initial_fields(&self) -> Vec<Formula> {
        let zero = Formula::number(0.0);
        self.conserved(&self.initial, self.medium.bed().unwrap_or(&zero), None)
    }

    /// What is given beyond a side that is not a wall. Over a bed that varies, a side with no values keeps the initial
    /// state outside (Flather, 1976). A copy of the state inside would be unstable there.
    pub(super) fn state_outside(&self, side: usize) -> Option<FluidState> {
        if let Some((_, state)) = self.outside.iter().find(|own| own.0 == side) {
            return Some(state.clone());
        }
        let bed = self.medium.bed().filter(|bed| !bed.is_constant())?;
        // A surface stays level with the water inside, whose bed is only a projection.
        let by_surface = |(name, formula): &(&'static str, Formula)| match *name {
            "h" => ("surface", Formula::compose("if(h > 0, h + b, -1e33)", &[("h", formula), ("b", bed)])),
            _ => (*name, formula.clone()),
        };
        let is_still = |names: &&[&str; 2]| names.iter().all(|name| given(&self.initial, name).is_none());
        let still =
            MOTION[..self.dimensions].iter().filter(is_still).map(|names| (names[0], Formula::number(0.0)));
        Some(self.initial.iter().map(by_surface).chain(still).collect())
    }

    /// The conserved quantities beyond a side. Those inside are its fields, and so is a bed that varies.
    pub(crate) fn outside_fields(&self, state: &FluidState, film: f64) -> Vec<Formula> {
        let bed = self.medium.bed().filter(|bed| bed.is_constant()).cloned();
        self.conserved(state, &bed.unwrap_or_else(|| field(self.dimensions + 1)), Some(film))
    }

    /// With a `film`, what the `state` leaves out is taken from the fields.
    fn conserved(&self, state: &FluidState, bed: &Formula, film: Option<f64>) -> Vec<Formula> {
        let (given, zero) = (|name: &str| given(state, name), Formula::number(0.0));
        let momenta = || MOTION[..self.dimensions].iter().map(|names| given(names[1]).unwrap_or(&zero));
        let density = match (given("rho"), given("h"), given("surface"), &self.medium) {
            (Some(rho), ..) => rho.clone(),
            (_, Some(h), ..) => Formula::compose("max(0, h)", &[("h", h)]),
            (_, _, Some(surface), _) => Formula::compose("max(0, s - b)", &[("s", surface), ("b", bed)]),
            // A discharge alone cannot enter at less than its critical depth, as it would have to onto dry land.
            (.., &Medium::Water { gravity, .. }) => Formula::compose(
                "max(h, cbrt(q))",
                &[("h", &field(0)), ("q", &sum_of_squares(momenta().cloned()).times(gravity.recip()))],
            ),
            (.., Medium::Gas { .. }) => field(0),
        };
        let momentum = |(axis, &[velocity, momentum]): (usize, &[&str; 2])| {
            let velocity = given(velocity).cloned().or(film.map(|film| velocity_of_fields(axis, film)));
            let product = |v| Formula::compose("r*v", &[("r", &density), ("v", &v)]);
            given(momentum).cloned().or(velocity.map(product)).unwrap_or(zero.clone())
        };
        let momenta: Vec<_> = MOTION[..self.dimensions].iter().enumerate().map(momentum).collect();
        let energy = if let Medium::Gas { gamma } = self.medium {
            let internal =
                given("p").cloned().unwrap_or_else(|| self.pressure()).times((gamma - 1.0).recip());
            Some(internal.plus(&kinetic_energy(&density, momenta.iter().cloned())))
        } else {
            None
        };
        [density].into_iter().chain(momenta).chain(energy).collect()
    }

    /// As a formula of the fields.
    pub(crate) fn pressure(&self) -> Formula {
        match self.medium {
            Medium::Gas { gamma } => {
                let kinetic = kinetic_energy(&field(0), (1..=self.dimensions).map(field));
                field(self.dimensions + 1).plus(&kinetic.times(-1.0)).times(gamma - 1.0)
            }
            Medium::Water { gravity, .. } => sum_of_squares([field(0)].into_iter()).times(gravity / 2.0),
        }
    }
}

/// A density below `film` counts as that.
pub(crate) fn velocity_of_fields(axis: usize, film: f64) -> Formula {
    Formula::compose(
        "m/max(r, f)",
        &[("m", &field(1 + axis)), ("r", &field(0)), ("f", &Formula::number(film))],
    )
}

fn sum_of_squares(terms: impl Iterator<Item = Formula>) -> Formula {
    terms.fold(Formula::number(0.0), |sum, term| Formula::compose("s + a^2", &[("s", &sum), ("a", &term)]))
}

fn kinetic_energy(density: &Formula, momenta: impl Iterator<Item = Formula>) -> Formula {
    Formula::compose("s/(2*r)", &[("s", &sum_of_squares(momenta)), ("r", density)])
}
