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
use eldg_kernels::reaction::{Stage, Stiffness};
use eldg_mesh::{Field, Grid, MAX_FIELDS, Side, State};

use super::inputs::Inputs;
use super::transient::is_transient;
use crate::discretisation;
use crate::discretisation::{
    Diffusion, Enters, Exchange, Exchanges, Failure, Forcing, Numerics, Padding, Reaction,
};
use crate::problem::equation::System;

/// The iteration stops at a relative error of this times the fourth power of τ |∂s/∂u|, or of its rate of convergence
/// if that is larger. That is a small part of the step's own error.
const TOLERANCE: f64 = 0.05;
const TOLERANCES: [f64; 2] = [1e-13, 1e-6];
/// Convergence is slow where both diffusion and the sources are stiff. After this many iterations, one digit gained is
/// accepted, and the rest counts as time error.
const MAX_TURNS: usize = 10;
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
    parts: Vec<Part>,
    /// The sources that depend on the solution.
    reaction: Option<(Reaction, Inputs)>,
    /// The fields in the fixed-point iteration, with their storage. Those of the reaction come first.
    iterated: Vec<(usize, Work)>,
    /// Some inputs lag by one iteration.
    lags: bool,
    /// The smallest −∂s/∂u in the last solve.
    decay_rate: f64,
}

#[derive(Clone)]
struct Part {
    padding: Padding,
    diffusion: Option<Diffusion>,
    /// With storage for f + τ s.
    forcing: Option<(Forcing, Field)>,
    /// A source uses this field's value.
    is_reactant: bool,
}

#[derive(Clone)]
struct Work {
    /// f + d
    known: Field,
    /// τ s
    made: Field,
    /// u of the previous iteration.
    last: Field,
}

/// Whether a field's flow enters each cell along a side of a grid, at a time.
type FieldEnters<'a> = dyn Fn(usize, &Grid, Side, f64) -> Vec<bool> + 'a;

/// What an implicit stage needs to know about its step.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub(crate) enters: &'a FieldEnters<'a>,
    /// The fraction of the reaction that acts in the ghost cells.
    pub(crate) fraction_outside: f64,
    /// About the largest that each field has been.
    pub(crate) past_sizes: [f64; MAX_FIELDS],
}

impl ImplicitTerms {
    /// `is_clamped` says whether the sources outside the domain are evaluated at its nearest point.
    pub(super) fn new(
        numerics: &Numerics,
        system: &dyn System,
        paddings: &[Padding],
        is_clamped: bool,
    ) -> Self {
        let (&Numerics { degree, end_time, ref fields, .. }, mut parts) = (numerics, Vec::new());
        let zero = || Field::zero(paddings[0].mesh.layout(), degree);
        let sources = fields
            .iter()
            .enumerate()
            .filter_map(|(n, own)| Some((n, own.terms.source.as_ref()?, own.keeps_sign)));
        let (reacting, forced): (Vec<_>, Vec<_>) = sources.partition(|source| source.1.uses_solution());
        for (n, (spec, padding)) in fields.iter().zip(paddings).enumerate() {
            let forcing = forced.iter().find(|source| source.0 == n);
            parts.push(Part {
                padding: padding.clone(),
                diffusion: spec.terms.diffuses().then(|| {
                    discretisation::of(&spec.mesh).diffusion(
                        numerics,
                        n,
                        padding,
                        system.of(n),
                        numerics.step_unit(system.of(n)),
                    )
                }),
                forcing: forcing.map(|source| {
                    (Forcing::new((n, source.1), paddings, is_clamped, (degree, end_time)), zero())
                }),
                is_reactant: reacting.iter().any(|source| source.1.uses(Variable::Field(n))),
            });
        }
        let reaction = (!reacting.is_empty()).then(|| {
            let reaction = Reaction::new(&reacting, paddings, is_clamped, (degree, end_time));
            let inputs = Inputs::new(reaction.inputs(), system, zero);
            (reaction, inputs)
        });
        let has_hard_flux =
            |n: &usize| parts[*n].diffusion.as_ref().is_some_and(|own| !own.has_linear_fluxes());
        let mut iterated: Vec<_> = reacting.iter().map(|source| source.0).collect();
        iterated.extend(
            (0..fields.len()).filter(|n| has_hard_flux(n) && !reacting.iter().any(|source| source.0 == *n)),
        );
        let lags = iterated.iter().any(has_hard_flux)
            || reaction.iter().flat_map(|(_, inputs)| inputs.origins()).any(|n| iterated.contains(&n));
        let iterated =
            iterated.into_iter().map(|n| (n, Work { known: zero(), made: zero(), last: zero() })).collect();
        Self { parts, reaction, iterated, lags, decay_rate: 0.0 }
    }

    /// See [`Diffusion::diffuse_error`]. Returns the slowest rate at which the sources damp that field's errors.
    pub(super) fn damp_error(
        &mut self,
        field: usize,
        enters: &Enters,
        duration: f64,
        error: &mut Field,
    ) -> f64 {
        self.parts[field].diffusion.iter_mut().for_each(|own| own.diffuse_error(enters, duration, error));
        let reacts = self.reaction.as_ref().is_some_and(|(reaction, _)| reaction.fields().contains(&field));
        if reacts { self.decay_rate } else { 0.0 }
    }

    /// Fills `to` with u, for f = `from`. `is_first` marks a step's first stage, whose f is not an extrapolation.
    pub(super) fn solve(
        &mut self,
        setting: &Setting,
        time: f64,
        tau: f64,
        is_first: bool,
        from: &State,
        to: &mut State,
    ) -> Result<Exchanges, Failure> {
        let (mut exchanges, mut sizes) = (Exchanges::NONE, [[0.0; 2]; MAX_FIELDS]);
        for (n, part) in self.parts.iter_mut().enumerate() {
            if let Some(diffusion) = &mut part.diffusion {
                diffusion.set_time(time, &|grid, side| (setting.enters)(n, grid, side, time))?;
            }
            match self.iterated.iter_mut().find(|field| field.0 == n) {
                None => exchanges[n] = part.solve_alone(time, tau, (from, n), &mut to[n])?,
                Some((_, work)) => {
                    work.known.copy_from(&from[n]);
                    to[n].copy_from(&from[n]);
                    sizes[n] = [largest_mean(&part.padding, &from[n]), SOURCE_NOISE * setting.past_sizes[n]];
                }
            }
        }
        if !self.iterated.is_empty() {
            let stage = Stage { time, tau, fraction_outside: setting.fraction_outside, slack: 0.0, sizes };
            self.take_turns(&stage, is_first, (from, to), &mut exchanges)?;
        }
        Ok(exchanges)
    }

    fn take_turns(
        &mut self,
        stage: &Stage,
        is_first: bool,
        (from, to): (&State, &mut State),
        exchanges: &mut Exchanges,
    ) -> Result<(), Failure> {
        let diffuses =
            |&(n, _): &(usize, Work)| self.parts[n].is_reactant && self.parts[n].diffusion.is_some();
        let (takes_turns, mut changes) = (self.lags || self.iterated.iter().any(diffuses), Vec::new());
        loop {
            let slack = if takes_turns { SLACK * changes.last().unwrap_or(&SLACK) } else { 0.0 };
            let stiffness = self.react(&Stage { slack, ..*stage }, changes.is_empty(), to)?;
            let change = self.diffuse(stage, stiffness, (from, to), exchanges)?;
            if let Some((reaction, _)) =
                self.reaction.as_ref().filter(|(reaction, _)| is_first && !reaction.is_affine())
                && is_transient(&self.parts[0].padding, reaction, [from, to])
            {
                return Err(Failure::Transient);
            }
            let is_uniform = stiffness.common_decay() == stiffness.own[1]
                && self.reaction.as_ref().is_none_or(|(reaction, _)| reaction.is_affine());
            if !takes_turns || (is_uniform && !self.lags) {
                break;
            }
            let rate = changes.last().map_or(1.0, |last: &f64| (change / last).min(1.0));
            let history = rate.max(stiffness.own[1]).max(-stiffness.own[0]);
            let tolerance = (TOLERANCE * history.powi(4)).clamp(TOLERANCES[0], TOLERANCES[1]);
            changes.push(change);
            if change <= TOLERANCES[0] || change * rate <= tolerance * (1.0 - rate) {
                break;
            } else if changes.len() == MAX_TURNS {
                if change <= (changes[0] / 10.0).max(TOLERANCES[1]) {
                    break;
                }
                return Err(Failure::Stalled);
            }
        }
        for (n, work) in &self.iterated {
            let padding = &self.parts[*n].padding;
            (exchanges[*n].produced, exchanges[*n].rms_increase) =
                (padding.mass(&work.made), padding.root_mean_square(&work.made));
        }
        Ok(())
    }

    /// Computes τ s from the present iterate.
    fn react(&mut self, stage: &Stage, is_first: bool, iterate: &State) -> Result<Stiffness, Failure> {
        let reacting = self.reaction.as_ref().map_or(0, |(reaction, _)| reaction.fields().len());
        for (n, Work { made, .. }) in &mut self.iterated[reacting..] {
            match &mut self.parts[*n].forcing {
                Some((forcing, _)) => made.blend(0.0, stage.tau, forcing.at(stage.time)?),
                None => made.clear(),
            }
        }
        let Some((reaction, inputs)) = &mut self.reaction else { return Ok(Stiffness::NONE) };
        let inputs = inputs.of(iterate, |n| &self.parts[n].padding);
        let guesses: Vec<_> = reaction.fields().iter().map(|&n| &iterate[n]).collect();
        let (known, mut made): (Vec<_>, Vec<_>) =
            self.iterated[..reacting].iter_mut().map(|(_, work)| (&work.known, &mut work.made)).unzip();
        let stiffness = reaction.solve((stage, is_first), [&known, &guesses, &inputs], &mut made)?;
        self.decay_rate = stiffness.common_decay() / stage.tau;
        Ok(stiffness)
    }

    /// Computes u and d from τ s. Returns the largest change of any field, relative to its size.
    fn diffuse(
        &mut self,
        stage: &Stage,
        stiffness: Stiffness,
        (from, to): (&State, &mut State),
        exchanges: &mut Exchanges,
    ) -> Result<f64, Failure> {
        let reacting = self.reaction.as_ref().map_or(0, |(reaction, _)| reaction.fields().len());
        let mut change = 0.0_f64;
        for (place, &mut (n, Work { ref mut known, ref mut made, ref mut last })) in
            self.iterated.iter_mut().enumerate()
        {
            let Part { padding, diffusion, .. } = &mut self.parts[n];
            diffusion.iter_mut().try_for_each(|diffusion| diffusion.linearise_fluxes(to))?;
            std::mem::swap(last, &mut to[n]);
            let u = &mut to[n];
            if let Some(diffusion) = diffusion {
                let shift = 1.0 + if place < reacting { stiffness.common_decay() } else { 0.0 };
                known.blend(1.0 - shift.recip(), shift.recip(), &from[n]);
                known.blend(1.0, 1.0, made);
                exchanges[n] = Exchange::NONE.plus(shift, diffusion.solve(stage.tau / shift, known, u)?);
                known.blend(-shift, shift, u);
                known.blend(1.0, 1.0, &from[n]);
                if shift != 1.0 {
                    made.set_blend((1.0, u), (-1.0, known));
                }
                if padding.domain.dimensions == 2 && stiffness.own[0] < 0.0 {
                    let noise = TRANSFORM_NOISE * u.largest_mean();
                    u.clear_below(noise);
                    known.clear_below(noise);
                }
            } else {
                u.set_blend((1.0, &from[n]), (1.0, made));
            }
            let ([size, rounding], moved) = (stage.sizes[n], largest_difference(padding, u, last));
            if moved > rounding {
                change = change.max(moved / size.max(largest_mean(padding, u)));
            }
        }
        Ok(change)
    }
}

impl Part {
    /// Solves for field `n`, which needs no iteration.
    fn solve_alone(
        &mut self,
        time: f64,
        tau: f64,
        (from, n): (&State, usize),
        to: &mut Field,
    ) -> Result<Exchange, Failure> {
        let (mut known, mut made) = (&from[n], Exchange::NONE);
        if let Some((forcing, sum)) = &mut self.forcing {
            let rate = forcing.at(time)?;
            (made.produced, made.rms_increase) =
                (self.padding.mass(rate), self.padding.root_mean_square(rate));
            sum.set_blend((1.0, known), (tau, rate));
            known = sum;
        }
        let Some(diffusion) = &mut self.diffusion else {
            to.copy_from(known);
            return Ok(Exchange::NONE.plus(tau, made));
        };
        diffusion.linearise_fluxes(from)?;
        Ok(diffusion.solve(tau, known, to)?.plus(tau, made))
    }
}

/// The largest |cell mean| of a padded field, within the domain.
fn largest_mean(padding: &Padding, field: &Field) -> f64 {
    let means = padding.inside(1).flat_map(|j| &field.row(j).line(0)[padding.inside(0)]);
    means.fold(0.0, |most, mean| mean.abs().max(most))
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
