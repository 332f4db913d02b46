//! The time error of a step, by step doubling: the step is repeated as two halves, which have 2⁻ᵖ of its error.
//!
//! The two results also differ by the space error of one more remap. That error oscillates from cell to cell, so the
//! difference is measured in a norm that smooths it out. What is left of the space error in that norm is the *noise*.

use eldg_mesh::{Field, Sizes, State};

use super::Stepper;
use crate::discretisation::{Context, Outcome, Span};
use crate::problem::equation::System;
use crate::problem::scenario::Limiter;

/// A relative difference below this is rounding error.
const ROUNDING: f64 = 1e-13;

/// For one field. Sizes are root mean squares.
#[derive(Debug, Clone, Copy)]
pub(super) struct Estimate {
    pub(super) error: f64,
    /// What the step did to the field, in the norm of `error`.
    pub(super) change: f64,
    /// The part of `error` that may be space error or rounding, which a shorter step would not reduce.
    pub(super) noise: f64,
    /// The field's standard deviation. For a field that is still flat, it is the size that the field is growing
    /// towards.
    pub(super) scale: f64,
    /// A lower estimate of the space error, as a fraction of `scale`.
    pub(super) space_error: f64,
    /// How long the error lasts: the whole run, unless outflow, diffusion or decay removes it sooner.
    pub(super) lifetime: f64,
}

/// A step that took `from` to `whole`.
#[derive(Clone, Copy)]
pub(super) struct Trial<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) span: Span,
    pub(super) from: &'a State,
    pub(super) whole: &'a State,
}

/// The storage for an estimate.
#[derive(Clone)]
pub(super) struct Estimator {
    half: State,
    halves: State,
    /// Vlasov–Poisson's electric field before the step, and after its halves.
    electric_fields: Option<[Field; 2]>,
}

impl Estimator {
    pub(super) fn new(system: &dyn System, state: &State) -> Self {
        let electric_fields = electric_field(system).map(|electric| [electric.clone(), electric.clone()]);
        Self { half: state.clone(), halves: state.clone(), electric_fields }
    }

    /// Repeats a step as two halves. Returns the electric field's error relative to its amplitude, or zero without one.
    pub(super) fn take_halves(&mut self, stepper: &mut dyn Stepper, trial: Trial) -> Outcome<f64> {
        let Trial { context, span, from, whole } = trial;
        let Self { half, halves, electric_fields } = self;
        let context = &Context { refinement: 2.0 * context.refinement, ..*context };
        let mut observe = |system: &mut dyn System, state: &State, slot: usize| {
            system.observe(state);
            if let (Some(kept), Some(electric)) = (electric_fields.as_mut(), electric_field(system)) {
                kept[slot].copy_from(electric);
            }
        };
        observe(stepper.system_mut(), from, 0);
        stepper.advance(context, span.part(0, 2.0), from, half)?;
        stepper.system_mut().observe(half);
        stepper.advance(context, span.part(1, 2.0), half, halves)?;
        if electric_field(stepper.system()).is_none() {
            return Ok(0.0);
        }
        observe(stepper.system_mut(), halves, 1);
        stepper.system_mut().observe(whole);
        let (Some([change, difference]), Some(electric)) =
            (electric_fields, electric_field(stepper.system()))
        else {
            return Ok(0.0);
        };
        change.blend(1.0, -1.0, electric);
        difference.blend(1.0, -1.0, electric);
        let [height, change, difference] =
            [electric, change, difference].map(|field| field.average(|mean| mean * mean).sqrt());
        let flow = stepper.system().main().flow();
        // A standing wave passes through zero, where its rate of change gives its amplitude.
        let amplitude = height.hypot(change / (flow.frequency * span.size));
        let error = (difference - ROUNDING * flow.speeds[0]).max(0.0) * extrapolation(stepper);
        Ok(if error > 0.0 { error / amplitude } else { 0.0 })
    }

    /// For field `n`, once the halves have been taken.
    pub(super) fn estimate(&mut self, stepper: &mut dyn Stepper, trial: Trial, n: usize) -> Estimate {
        let Trial { context: &Context { numerics, past_sizes, .. }, span: Span { time, size }, from, whole } =
            trial;
        let (mesh, end_time, field) = (&numerics.mesh, numerics.end_time, &mut self.halves[n]);
        let spec = &numerics.fields[n];
        let ([deviation, magnitude], before) = (mesh.mean_statistics(field), mesh.mean_statistics(&from[n]));
        let growth = (deviation - before[0]).max((mesh.mean(field) - mesh.mean(&from[n])).abs());
        let max_size = magnitude.max(spec.boundary_size());
        // On a few cells, the means may not vary at all.
        let within_cells = mesh.deviation_within_cells(field);
        let scale = deviation.hypot(within_cells).max((growth * end_time / size.abs()).min(max_size));
        let Sizes { space_error, noise } = mesh.sizes(field, spec.limiter == Limiter::Shocks);

        field.blend(1.0, -1.0, &whole[n]);
        let difference = mesh.smooth_norm(field);
        let mut rate = stepper.system().of(n).flushing_rate();
        if let Some((implicit_terms, system)) = stepper.implicit_terms() {
            let duration = rate.recip().min(end_time);
            let enters = |grid: &_, side| system.of(n).enters(grid, side, &from[n], time);
            let decay_rate = implicit_terms.damp_error(n, &enters, duration, field);
            rate += (difference / mesh.smooth_norm(field) - 1.0).max(0.0) / duration + decay_rate;
        }
        // The error is relative, so only decay beyond the solution's own counts.
        rate -= (before[0] / deviation).ln().max(0.0) / size.abs();
        field.set_blend((1.0, &whole[n]), (-1.0, &from[n]));
        Estimate {
            error: difference * extrapolation(stepper),
            change: mesh.smooth_norm(field),
            // Before a pulse or after a decay the solution is tiny, so rounding is judged by its size at other times.
            noise: noise + ROUNDING * max_size.hypot(within_cells).max(spec.forcing_scale).max(past_sizes[n]),
            scale,
            space_error: (space_error / scale).max(mesh.min_error(numerics.degree)),
            lifetime: rate.max(end_time.recip()).recip(),
        }
    }
}

/// Its error is controlled separately, since users watch it however small it is beside the solution.
fn electric_field(system: &dyn System) -> Option<&Field> {
    system.main().induced().filter(|induced| induced.is_in_phase_space)?.velocity.components().first()
}

/// Richardson's factor: a step's error over its difference from the two halves.
fn extrapolation(stepper: &dyn Stepper) -> f64 {
    1.0 / (1.0 - 0.5_f64.powf(stepper.limits().order))
}
