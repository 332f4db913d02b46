//! A step by given velocities, with any of inflow, diffusion, sources and the advective form.
//!
//! The ghost cells are filled once, and then go through the whole step with the domain's own. What crossed the
//! boundary is what they lost.

use eldg_formula::{Formula, Variable};
use eldg_mesh::State;
use eldg_mesh::{Field, Side};

use super::implicit::{Cargo, Implicit};
use super::implicit_terms::{ImplicitTerms, Setting};
use super::step_size::Search;
use super::{Context, Stepper};
use crate::discretisation::cartesian::carrier::Carrier;
use crate::discretisation::cartesian::ghosts::Ghosts;
use crate::discretisation::{Exchanges, Failure, Numerics, Unknown};
use crate::problem::equation::{Form, System};
use crate::problem::flow::{Given, fastest_crossings};

#[derive(Clone)]
pub(super) struct Forced {
    carriers: Vec<Carrier>,
    implicit: Option<Implicit>,
    ghosts: Ghosts,
    /// The padded solution at the start of a step and at its end, if there are ghost cells.
    padded: Option<[State; 2]>,
    order: f64,
    first_step: f64,
}

impl Forced {
    /// `None` if there is nothing to add to the linear step.
    pub(super) fn new(numerics: &Numerics, system: &System) -> Option<Self> {
        let (&Numerics { ref fields, degree, end_time, .. }, ghosts) =
            (numerics, Ghosts::new(numerics, system));
        let is_advective = numerics.main().terms.form == Form::Advective;
        if ghosts.is_empty() && !numerics.has_implicit_terms && !is_advective && system.groups().len() == 1 {
            return None;
        }
        let padding = &ghosts.paddings[0];
        let state = || State::filled(Field::zero(&padding.mesh, degree), fields.len());
        let implicit_terms =
            || ImplicitTerms::new(numerics, system, &ghosts.paddings, ghosts.clamp_sources());
        let implicit = numerics.has_implicit_terms.then(|| Implicit::new(implicit_terms(), state()));
        // The ghost cells do not diffuse, and know only the fields that enter with them. Either costs an order.
        let is_known_outside = |group: &Vec<usize>| {
            let sources = group.iter().flat_map(|&n| &fields[n].terms.source);
            let is_with_them = |variable| matches!(variable, Variable::Field(n) if group.contains(&n));
            Formula::solution_variables(sources).into_iter().all(is_with_them)
                && !group.iter().any(|&n| fields[n].terms.diffuses())
        };
        let is_second_order = !ghosts.is_empty() && !system.groups().iter().all(is_known_outside);
        let highest = if is_second_order { 2 } else { 4 - usize::from(implicit.is_some()) };
        let entry_step = |n: usize| Some(entry_step(&fields[n], system.of(n).given()?, end_time));
        Some(Self {
            carriers: (system.groups().iter().zip(system.carriers()))
                .map(|(group, equation)| Carrier::new(numerics, group, equation, padding))
                .collect(),
            implicit,
            padded: (!ghosts.is_empty()).then(|| [state(), state()]),
            order: (degree + 1).min(highest) as f64,
            first_step: (0..fields.len()).filter_map(entry_step).fold(f64::INFINITY, f64::min),
            ghosts,
        })
    }

    /// The constant that the linear step leaves out of each field.
    fn backgrounds(&self, solution: &State) -> Vec<f64> {
        let mut backgrounds = vec![0.0; solution.len()];
        for carrier in &self.carriers {
            carrier
                .fields
                .iter()
                .for_each(|&n| backgrounds[n] = carrier.background(&self.ghosts.paddings[n], &solution[n]));
        }
        backgrounds
    }

    fn note_gathering(&self, size: f64, exchanges: &mut Exchanges) {
        for carrier in &self.carriers {
            for &n in carrier.fields.iter().filter(|&&n| carrier.gathers(&self.ghosts.paddings[n])) {
                exchanges[n].gather(&self.ghosts.paddings[0].domain, &carrier.flow, size);
            }
        }
    }

    /// A step that the ghost cells, if there are any, can serve. It reads `from`, or else `to`.
    fn take_part(
        &mut self,
        context: &Context,
        span: [f64; 2],
        from: Option<&State>,
        to: &mut State,
    ) -> Result<Exchanges, Failure> {
        let backgrounds = self.backgrounds(from.unwrap_or(to));
        let Self { carriers, implicit, ghosts, padded, .. } = self;
        let (fraction_outside, supplied, start, end) = match (&mut *padded, from) {
            (Some([start, end]), _) => {
                let (share, supplied) =
                    ghosts.fill((carriers, &backgrounds), span, from.unwrap_or(to), start)?;
                (share, supplied, &*start, end)
            }
            (None, from) => (1.0, Exchanges::NONE, from.expect("only ghost cells divide a step"), &mut *to),
        };
        let mut carry = |span: [f64; 2], cargo: &mut [Cargo]| {
            let mut exchanges = Exchanges::NONE;
            for carrier in &mut *carriers {
                carrier.carry((&ghosts.paddings, &backgrounds), span, cargo, &mut exchanges)?;
            }
            Ok(exchanges)
        };
        let enters = |n: usize, side: Side, time: f64| {
            context.system.of(n).enters(&ghosts.paddings[n].domain, side, &start[n], time)
        };
        let setting = Setting { enters: &enters, fraction_outside, past_sizes: context.past_sizes };
        let during = match implicit {
            Some(implicit) => implicit.advance(&setting, &mut carry, span, start, end)?,
            None => carry(span, &mut [Cargo { from: start, to: end, supplied_until: span[0] }])?,
        };
        if let Some([_, end]) = padded {
            end.iter().zip(to.iter_mut()).for_each(|(end, to)| ghosts.paddings[0].extract(end, to));
        }
        Ok(during.plus(1.0, &supplied))
    }
}

impl Stepper for Forced {
    fn order(&self) -> f64 {
        self.order
    }

    fn longest_stable(&self, search: &mut Search, longest: f64) -> f64 {
        search.longest_passing(longest)
    }

    /// A step cannot be interrupted, so its work must have a bound.
    fn longest_step(&self) -> f64 {
        const MAX_PARTS: f64 = 1000.0;
        MAX_PARTS * self.ghosts.longest_step
    }

    fn first_step(&self) -> f64 {
        self.first_step
    }

    /// Second order could match the space error only at the shortest steps, on any mesh.
    fn least_matching_cfl(&self) -> f64 {
        if self.order > 2.0 { 0.0 } else { 1.0 }
    }

    fn implicit_terms(&mut self) -> Option<&mut ImplicitTerms> {
        Some(&mut self.implicit.as_mut()?.implicit_terms)
    }

    fn advance(
        &mut self,
        context: &mut Context,
        [time, size]: [f64; 2],
        from: &State,
        to: &mut State,
    ) -> Result<Exchanges, Failure> {
        for (carrier, equation) in self.carriers.iter_mut().zip(context.system.carriers()) {
            carrier.velocity.confine_like(equation.given().expect("it was composed for this equation"));
        }
        let (parts, mut exchanges) = (self.ghosts.parts(from, [time, size]), Exchanges::NONE);
        for part in 0..parts as u64 {
            let span = [time + part as f64 * size / parts, size / parts];
            exchanges = exchanges.plus(1.0, &self.take_part(context, span, (part == 0).then_some(from), to)?);
        }
        self.note_gathering(size, &mut exchanges);
        Ok(exchanges)
    }

    #[cfg(any(target_arch = "wasm32", test))]
    fn padded(
        &self,
        [time, size]: [f64; 2],
        solution: &State,
    ) -> Option<(&[crate::discretisation::Padding], State)> {
        let (mut padded, span) =
            (self.padded.as_ref()?[0].clone(), [time, size / self.ghosts.parts(solution, [time, size])]);
        self.ghosts.fill((&self.carriers, &self.backgrounds(solution)), span, solution, &mut padded).ok()?;
        Some((&self.ghosts.paddings, padded))
    }
}

/// When a jump enters at the speed a, a mass of ν / a times its height diffuses in with it, in a time of about ν / a².
/// A longer step carries the jump away first, and its two halves do the same, so the first step must be shorter.
pub(super) fn entry_time(nu: f64, inward: f64, cell: f64) -> f64 {
    const FRACTION: f64 = 0.1;
    // What diffuses into a layer far thinner than a cell does not show.
    FRACTION * (nu / inward).max(FRACTION.powi(2) * cell) / inward
}

/// The least [`entry_time`] of any side.
fn entry_step(Unknown { mesh, diffusivity, .. }: &Unknown, given: &Given, end_time: f64) -> f64 {
    let sides = mesh
        .sides()
        .filter(|(side, kind)| kind.takes_boundary_value() && diffusivity[side.direction][1] > 0.0);
    let step = |(side, _): (Side, _)| {
        let inward = fastest_crossings(given, mesh, side, end_time)[0];
        let cell = mesh.thickness_beside(side) * mesh.axis(side.direction).spacing();
        (inward > 0.0).then(|| entry_time(diffusivity[side.direction][0], inward, cell))
    };
    sides.filter_map(step).fold(f64::INFINITY, f64::min)
}
