//! One implicit stage: u = f + τ (D u + s(u)), where D is diffusion and s the sources.
//!
//! The sources couple the fields at each point, and diffusion couples the points of each field. A fixed-point iteration
//! solves for them alternately:
//!
//! ```text
//! w = f + d + τ s(w)        u = f + τ s(w) + μ (w − u) + τ D u        d = τ D u
//! ```
//!
//! This converges for any stiffness, and conserves each linear combination of fields that the sources conserve. μ is
//! the decay that all points and fields have in common, so a uniform decay needs one iteration. Derivatives and the
//! velocity in a source, and other fields in a flux, lag by one iteration.

use eldg_formula::Variable;
use eldg_kernels::reaction::{Change, Stage, Stiffness, Treatment};
use eldg_mesh::{Field, Grid, MAX_FIELDS, Side, State};

use super::inputs::Inputs;
use super::transient::is_transient;
use crate::discretisation;
use crate::discretisation::{
    Diffusion, Enters, Exchange, Exchanges, Failure, Forcing, Numerics, Operands, Outcome, Padding, Reaction,
    Solve,
};
use crate::problem::equation::System;

/// The iteration stops at a relative error of this times the fourth power of τ |∂s/∂u|, or of its rate of convergence
/// if that is larger. That is a small part of the step's own error.
const TOLERANCE: f64 = 0.05;
/// Bounds on that error: rounding prevents a smaller one, and a larger one could show in the solution.
const MIN_TOLERANCE: f64 = 1e-13;
const MAX_TOLERANCE: f64 = 1e-6;
/// Convergence is slow where both diffusion and the sources are stiff. After this many iterations, one digit gained is
/// accepted, and the rest counts as time error.
const MAX_ITERATIONS: usize = 10;
/// The sources are solved only to this fraction of the last iteration's change, as in an inexact Newton method.
const SLACK: f64 = 0.01;
/// A source such as 1 − exp(u) keeps its rounding errors as u decays. They may reach this fraction of u's past size.
const SOURCE_NOISE: f64 = 1e-10;
/// The sine and cosine transforms of a 2D solve leave rounding errors in every cell, under this fraction of the
/// solution. They are cleared, or an unstable source would amplify them to the solution's size.
const TRANSFORM_NOISE: f64 = 1e-14;

#[derive(Clone)]
pub(crate) struct ImplicitTerms {
    /// One for each field.
    fields: Vec<FieldTerms>,
    /// The sources that depend on the solution.
    reaction: Option<(Reaction, Inputs)>,
    /// The fields in the fixed-point iteration, with their storage. Those of the reaction come first.
    iterated: Vec<(usize, Storage)>,
    /// Some inputs lag by one iteration.
    has_lagged_inputs: bool,
    /// The smallest −∂s/∂u in the last solve.
    decay_rate: f64,
    pub(super) explicit: Explicit,
}

/// What the last step found when it tried to take its reactions explicitly.
#[derive(Clone, Copy, Default)]
pub(super) struct Explicit {
    pub(super) has_succeeded: bool,
    /// The longest step in which they could be.
    pub(super) longest: Option<f64>,
}

#[derive(Clone)]
struct FieldTerms {
    padding: Padding,
    diffusion: Option<Diffusion>,
    /// The terms of the source that do not depend on the solution, with storage for f + τ s.
    forcing: Option<(Forcing, Field)>,
    /// A source uses this field's value.
    is_reactant: bool,
}

#[derive(Clone)]
struct Storage {
    /// f + d
    known: Field,
    /// τ s
    increment: Field,
    /// u of the previous iteration.
    previous: Field,
}

/// Whether a field's flow enters each cell along a side of a grid, at a time.
type FieldEnters<'a> = dyn Fn(usize, &Grid, Side, f64) -> Vec<bool> + 'a;

/// What an implicit stage needs to know about its step.
#[derive(Clone, Copy)]
pub(crate) struct StageContext<'a> {
    pub(crate) enters: &'a FieldEnters<'a>,
    /// The fraction of the reaction that acts in the ghost cells.
    pub(crate) fraction_outside: f64,
    /// About the largest that each field has been.
    pub(crate) past_sizes: [f64; MAX_FIELDS],
    /// See [`discretisation::Context::refinement`].
    pub(crate) refinement: f64,
}

impl ImplicitTerms {
    pub(super) fn new(numerics: &Numerics, system: &dyn System, paddings: &[Padding]) -> Self {
        let (&Numerics { degree, fields: ref specs, .. }, mut fields) = (numerics, Vec::new());
        let zero = || Field::zero(paddings[0].mesh.layout(), degree);
        let sources = specs
            .iter()
            .enumerate()
            .filter_map(|(n, own)| Some((n, own.terms.source.as_ref()?, own.keeps_sign)));
        let reacting: Vec<_> = sources.filter(|source| source.1.uses_solution()).collect();
        for (n, (spec, padding)) in specs.iter().zip(paddings).enumerate() {
            let forcing =
                spec.terms.source.as_ref().and_then(|own| own.terms_where(|term| !term.uses_solution()));
            fields.push(FieldTerms {
                padding: padding.clone(),
                diffusion: spec
                    .terms
                    .diffuses()
                    .then(|| discretisation::of(&spec.mesh).diffusion(numerics, n, padding, system.of(n))),
                forcing: forcing.map(|source| (Forcing::new(numerics, n, &source, paddings), zero())),
                is_reactant: reacting.iter().any(|source| source.1.uses(Variable::Field(n))),
            });
        }
        let reaction = (!reacting.is_empty()).then(|| {
            let reaction = Reaction::new(numerics, &reacting, paddings);
            let inputs = Inputs::new(reaction.inputs(), system, zero);
            (reaction, inputs)
        });
        let has_nonlinear_flux =
            |n: &usize| fields[*n].diffusion.as_ref().is_some_and(|own| !own.has_linear_fluxes());
        let mut iterated: Vec<_> = reacting.iter().map(|source| source.0).collect();
        iterated.extend(
            (0..specs.len())
                .filter(|n| has_nonlinear_flux(n) && !reacting.iter().any(|source| source.0 == *n)),
        );
        let has_lagged_inputs = iterated.iter().any(has_nonlinear_flux)
            || reaction.iter().flat_map(|(_, inputs)| inputs.origins()).any(|n| iterated.contains(&n));
        let iterated = iterated
            .into_iter()
            .map(|n| (n, Storage { known: zero(), increment: zero(), previous: zero() }))
            .collect();
        Self { fields, reaction, iterated, has_lagged_inputs, decay_rate: 0.0, explicit: Explicit::default() }
    }

    /// A step must not depend on those before it, or a resumed run would differ from an unbroken one.
    pub(super) fn start_step(&mut self) {
        self.explicit = Explicit::default();
        self.fields.iter_mut().flat_map(|own| &mut own.diffusion).for_each(Diffusion::forget_guess);
    }

    pub(super) fn diffuses(&self, field: usize) -> bool {
        self.fields[field].diffusion.is_some()
    }

    fn has_diffusing_reactant(&self) -> bool {
        self.iterated.iter().any(|&(n, _)| self.fields[n].is_reactant && self.diffuses(n))
    }

    /// The fields that react, if a stage iterates for them and for nothing else.
    pub(super) fn iterated_reactions(&self) -> Option<&[usize]> {
        let (reaction, _) = self.reaction.as_ref().filter(|_| !self.has_lagged_inputs)?;
        reaction.iterates(self.has_diffusing_reactant()).then(|| reaction.fields())
    }

    /// Like [`Self::solve`], with only those terms of the sources that do not depend on the solution.
    pub(super) fn solve_without_reactions(
        &mut self,
        context: &StageContext,
        time: f64,
        tau: f64,
        from: &State,
        to: &mut State,
    ) -> Outcome {
        let mut exchanges = Exchanges::NONE;
        for (n, terms) in self.fields.iter_mut().enumerate() {
            terms.set_time(context, n, time)?;
            exchanges[n] = terms.solve_alone(time, tau, from, n, &mut to[n])?;
        }
        Ok(exchanges)
    }

    pub(super) fn end_explicit_step(&mut self, decay_rate: f64) {
        (self.decay_rate, self.explicit.has_succeeded) = (decay_rate, true);
    }

    /// See [`Diffusion::diffuse_error`]. Returns the slowest rate at which the sources damp that field's errors.
    pub(super) fn damp_error(
        &mut self,
        field: usize,
        enters: &Enters,
        duration: f64,
        error: &mut Field,
    ) -> f64 {
        self.fields[field].diffusion.iter_mut().for_each(|own| own.diffuse_error(enters, duration, error));
        let reacts = self.reaction.as_ref().is_some_and(|(reaction, _)| reaction.fields().contains(&field));
        if reacts { self.decay_rate } else { 0.0 }
    }

    /// Fills `to` with u, for f = `from`. `is_first` marks a step's first stage, whose f is not an extrapolation.
    pub(super) fn solve(
        &mut self,
        context: &StageContext,
        time: f64,
        tau: f64,
        is_first: bool,
        from: &State,
        to: &mut State,
    ) -> Outcome {
        let (mut exchanges, mut sizes) = (Exchanges::NONE, [[0.0; 2]; MAX_FIELDS]);
        for (n, terms) in self.fields.iter_mut().enumerate() {
            terms.set_time(context, n, time)?;
            match self.iterated.iter_mut().find(|field| field.0 == n) {
                None => exchanges[n] = terms.solve_alone(time, tau, from, n, &mut to[n])?,
                Some((_, storage)) => {
                    storage.known.copy_from(&from[n]);
                    to[n].copy_from(&from[n]);
                    sizes[n] = [largest_mean(&terms.padding, &from[n]), SOURCE_NOISE * context.past_sizes[n]];
                }
            }
        }
        if !self.iterated.is_empty() {
            let stage = Stage { fraction_outside: context.fraction_outside, sizes, ..Stage::new(time, tau) };
            let iterated = self.iterate(&stage, is_first, from, to)?;
            self.iterated.iter().for_each(|&(n, _)| exchanges[n] = iterated[n].clone());
        }
        Ok(exchanges)
    }

    fn iterate(&mut self, stage: &Stage, is_first: bool, from: &State, to: &mut State) -> Outcome {
        let mut exchanges = Exchanges::NONE;
        let (must_iterate, mut changes) =
            (self.has_lagged_inputs || self.has_diffusing_reactant(), Vec::new());
        loop {
            let slack = if must_iterate { SLACK * changes.last().unwrap_or(&SLACK) } else { 0.0 };
            let treatment = if changes.is_empty() { Treatment::FirstGuess } else { Treatment::LaterGuess };
            let stiffness = self.react(&Stage { slack, treatment, ..*stage }, to)?;
            let Change { size: change, field } = self.diffuse(stage, stiffness, from, to, &mut exchanges)?;
            if let Some((reaction, _)) =
                self.reaction.as_ref().filter(|(reaction, _)| is_first && !reaction.is_affine())
                && is_transient(&self.fields[0].padding, reaction, from, to)
            {
                return Err(Failure::Transient);
            }
            let is_uniform = stiffness.common_decay() == stiffness.own[1]
                && self.reaction.as_ref().is_none_or(|(reaction, _)| reaction.is_affine());
            if !must_iterate || (is_uniform && !self.has_lagged_inputs) {
                break;
            }
            let rate = changes.last().map_or(1.0, |previous: &f64| (change / previous).min(1.0));
            let largest = rate.max(stiffness.own[1]).max(-stiffness.own[0]);
            let tolerance = (TOLERANCE * largest.powi(4)).clamp(MIN_TOLERANCE, MAX_TOLERANCE);
            changes.push(change);
            if change <= MIN_TOLERANCE || change * rate <= tolerance * (1.0 - rate) {
                break;
            } else if changes.len() == MAX_ITERATIONS {
                if change <= (changes[0] / 10.0).max(MAX_TOLERANCE) {
                    break;
                }
                return Err(Failure::Stalled(Solve::Coupling, field));
            }
        }
        for (n, storage) in &self.iterated {
            let padding = &self.fields[*n].padding;
            (exchanges[*n].produced, exchanges[*n].rms_increase) =
                (padding.mass(&storage.increment), padding.root_mean_square(&storage.increment));
        }
        Ok(exchanges)
    }

    /// Computes τ s from the present iterate.
    fn react(&mut self, stage: &Stage, iterate: &State) -> Outcome<Stiffness> {
        let reacting = self.reaction.as_ref().map_or(0, |(reaction, _)| reaction.fields().len());
        for (n, Storage { increment, .. }) in &mut self.iterated[reacting..] {
            match &mut self.fields[*n].forcing {
                Some((forcing, _)) => increment.blend(0.0, stage.tau, forcing.at(stage.time)?),
                None => increment.clear(),
            }
        }
        let Some((reaction, inputs)) = &mut self.reaction else { return Ok(Stiffness::NONE) };
        let inputs = inputs.of(iterate, |n| &self.fields[n].padding);
        let guesses: Vec<_> = reaction.fields().iter().map(|&n| &iterate[n]).collect();
        let (known, mut increments): (Vec<_>, Vec<_>) = self.iterated[..reacting]
            .iter_mut()
            .map(|(_, storage)| (&storage.known, &mut storage.increment))
            .unzip();
        let operands = Operands { known: &known, guesses: &guesses, inputs: &inputs };
        let stiffness = reaction.solve(stage, operands, &mut increments)?;
        self.decay_rate = stiffness.common_decay() / stage.tau;
        Ok(stiffness)
    }

    /// Computes u and d from τ s.
    fn diffuse(
        &mut self,
        stage: &Stage,
        stiffness: Stiffness,
        from: &State,
        to: &mut State,
        exchanges: &mut Exchanges,
    ) -> Outcome<Change> {
        let reacting = self.reaction.as_ref().map_or(0, |(reaction, _)| reaction.fields().len());
        let mut change = Change::NONE;
        for (place, &mut (n, Storage { ref mut known, ref mut increment, ref mut previous })) in
            self.iterated.iter_mut().enumerate()
        {
            let FieldTerms { padding, diffusion, .. } = &mut self.fields[n];
            diffusion.iter_mut().try_for_each(|diffusion| diffusion.linearise_fluxes(to))?;
            std::mem::swap(previous, &mut to[n]);
            let u = &mut to[n];
            if let Some(diffusion) = diffusion {
                let shift = 1.0 + if place < reacting { stiffness.common_decay() } else { 0.0 };
                known.blend(1.0 - shift.recip(), shift.recip(), &from[n]);
                known.blend(1.0, 1.0, increment);
                exchanges[n] = Exchange::NONE.plus(shift, &diffusion.solve(stage.tau / shift, known, u)?);
                known.blend(-shift, shift, u);
                known.blend(1.0, 1.0, &from[n]);
                if shift != 1.0 {
                    increment.set_blend((1.0, u), (-1.0, known));
                }
                if padding.domain.dimensions == 2 && stiffness.own[0] < 0.0 {
                    known.clear_below(clear_transform_noise(u));
                }
            } else {
                u.set_blend((1.0, &from[n]), (1.0, increment));
            }
            let ([size, rounding], moved) = (stage.sizes[n], largest_difference(padding, u, previous));
            if moved > rounding {
                change.include(n, moved / size.max(largest_mean(padding, u)));
            }
        }
        Ok(change)
    }
}

impl FieldTerms {
    fn set_time(&mut self, context: &StageContext, n: usize, time: f64) -> Outcome<()> {
        let Some(diffusion) = &mut self.diffusion else { return Ok(()) };
        Ok(diffusion.set_time(time, &|grid, side| (context.enters)(n, grid, side, time))?)
    }

    /// Solves for field `n`, which needs no iteration.
    fn solve_alone(
        &mut self,
        time: f64,
        tau: f64,
        from: &State,
        n: usize,
        to: &mut Field,
    ) -> Outcome<Exchange> {
        let (mut known, mut by_source) = (&from[n], Exchange::NONE);
        if let Some((forcing, sum)) = &mut self.forcing {
            let rate = forcing.at(time)?;
            (by_source.produced, by_source.rms_increase) =
                (self.padding.mass(rate), self.padding.root_mean_square(rate));
            sum.set_blend((1.0, known), (tau, rate));
            known = sum;
        }
        let Some(diffusion) = &mut self.diffusion else {
            to.copy_from(known);
            return Ok(Exchange::NONE.plus(tau, &by_source));
        };
        diffusion.linearise_fluxes(from)?;
        Ok(diffusion.solve(tau, known, to)?.plus(tau, &by_source))
    }
}

/// Gives the size below which it cleared.
pub(super) fn clear_transform_noise(field: &mut Field) -> f64 {
    let noise = TRANSFORM_NOISE * field.largest_mean();
    field.clear_below(noise);
    noise
}

/// The largest |cell mean| of a padded field, within the domain.
fn largest_mean(padding: &Padding, field: &Field) -> f64 {
    let means = padding.inside(1).flat_map(|j| &field.row(j).line(0)[padding.inside(0)]);
    means.fold(0.0, |max, mean| mean.abs().max(max))
}

/// The largest difference between the coefficients of two padded fields, within the domain.
fn largest_difference(padding: &Padding, one: &Field, other: &Field) -> f64 {
    let mut largest = vec![0.0; padding.inside(0).len()];
    for (j, m) in padding.inside(1).flat_map(|j| (0..one.modes.len()).map(move |m| (j, m))) {
        let [one, other] = [one, other].map(|field| &field.row(j).line(m)[padding.inside(0)]);
        for (largest, (one, other)) in largest.iter_mut().zip(one.iter().zip(other)) {
            *largest = if (one - other).abs() > *largest { (one - other).abs() } else { *largest };
        }
    }
    largest.into_iter().fold(0.0, f64::max)
}
