//! The time error of a step, by step doubling: the step is taken again as two halves, which leave 2⁻ᵖ of its error.
//!
//! The two results also differ by the space error of one more remap. That error wiggles from cell to cell, so the
//! difference is measured in the space's smooth norm. What is left of the space error in that norm is the *noise*.

use eldg_mesh::State;
use eldg_mesh::{Field, Side, Sizes};

use super::{Context, Stepper};
use crate::discretisation::Failure;
use crate::problem::scenario::Limiter;

/// Differences below this fraction of what they are differences of are rounding.
const ROUNDING: f64 = 1e-13;

/// For one field. Sizes are root mean squares.
#[derive(Debug, Clone, Copy)]
pub(super) struct Estimate {
    pub(super) error: f64,
    /// So much of `error` may be space error or rounding, which no shorter step would lower.
    pub(super) noise: f64,
    /// The field's standard deviation, or what a field that is still flat is on its way to.
    pub(super) scale: f64,
    /// The least space error, as a fraction of `scale`.
    pub(super) space_error: f64,
    /// For how long the error stays: to the end of the run, unless outflow, diffusion or decay removes it sooner.
    pub(super) lifetime: f64,
}

/// The storage for an estimate.
#[derive(Clone)]
pub(super) struct Estimator {
    half: State,
    halves: State,
    /// The equation's wave before the step, and after its halves.
    waves: Option<[Field; 2]>,
}

impl Estimator {
    pub(super) fn new(context: &Context, state: &State) -> Self {
        let waves = context.system.main().wave().map(|wave| [wave.clone(), wave.clone()]);
        Self { half: state.clone(), halves: state.clone(), waves }
    }

    /// Repeats the step that took `from` to `whole`. Gives the error of the equation's wave, if it has one, as a
    /// fraction of its amplitude.
    pub(super) fn take_halves(
        &mut self,
        stepper: &mut dyn Stepper,
        context: &mut Context,
        [time, size]: [f64; 2],
        [from, whole]: [&State; 2],
    ) -> Result<f64, Failure> {
        let Self { half, halves, waves } = self;
        let mut observe = |context: &mut Context, state: &State, slot: usize| {
            context.system.observe(state);
            waves
                .iter_mut()
                .zip(context.system.main().wave())
                .for_each(|(waves, wave)| waves[slot].copy_from(wave));
        };
        observe(context, from, 0);
        stepper.advance(context, [time, size / 2.0], from, half)?;
        context.system.observe(half);
        stepper.advance(context, [time + size / 2.0, size / 2.0], half, halves)?;
        if context.system.main().wave().is_none() {
            return Ok(0.0);
        }
        observe(context, halves, 1);
        context.system.observe(whole);
        let (Some([change, difference]), Some(wave)) = (waves, context.system.main().wave()) else {
            return Ok(0.0);
        };
        change.blend(1.0, -1.0, wave);
        difference.blend(1.0, -1.0, wave);
        let [height, change, difference] = [wave, change, difference].map(|field| field.mean_statistics()[1]);
        let flow = context.system.main().flow();
        // A standing wave passes through zero, where its rate of change gives its amplitude.
        let amplitude = height.hypot(change / (flow.frequency * size));
        let error = (difference - ROUNDING * flow.speeds[0]).max(0.0) * extrapolation(stepper);
        Ok(if error > 0.0 { error / amplitude } else { 0.0 })
    }

    /// For field `n`, once the halves have been taken.
    pub(super) fn estimate(
        &mut self,
        stepper: &mut dyn Stepper,
        &mut Context { numerics, ref system, past_sizes, .. }: &mut Context,
        [time, size]: [f64; 2],
        [from, whole]: [&State; 2],
        n: usize,
    ) -> Estimate {
        let (space, end_time, field) = (numerics.space(), numerics.end_time, &mut self.halves[n]);
        let (unknown, equation) = (&numerics.fields[n], system.of(n));
        let ([deviation, magnitude], before) = (field.mean_statistics(), from[n].mean_statistics());
        let change = (deviation - before[0]).max((field.mean_of_means() - from[n].mean_of_means()).abs());
        let reach = magnitude.max(unknown.boundary_size());
        // On a few cells, the means may not vary at all.
        let within_cells = field.deviation_within_cells();
        let scale = deviation.hypot(within_cells).max((change * end_time / size.abs()).min(reach));
        let Sizes { space_error, noise } = space.sizes(field, unknown.limiter == Limiter::Shocks);

        field.blend(1.0, -1.0, &whole[n]);
        let difference = space.smooth_norm(field);
        let mut rate = equation.flushing_rate();
        if let Some(implicit_terms) = stepper.implicit_terms() {
            let duration = rate.recip().min(end_time);
            let enters = |side: Side| equation.enters(&unknown.mesh, side, &from[n], time);
            let decay_rate = implicit_terms.damp_error(n, &enters, duration, field);
            rate += (difference / space.smooth_norm(field) - 1.0).max(0.0) / duration + decay_rate;
        }
        // An error that dies away no faster than the solution stays, as a fraction of it.
        rate -= (before[0] / deviation).ln().max(0.0) / size.abs();
        Estimate {
            error: difference * extrapolation(stepper),
            // Before a pulse or after a decay, the solution is a far tail, whose every digit need not be followed.
            noise: noise + ROUNDING * reach.hypot(within_cells).max(unknown.driven_size).max(past_sizes[n]),
            scale,
            space_error: (space_error / scale).max(space.least_error(numerics.degree)),
            lifetime: rate.max(end_time.recip()).recip(),
        }
    }
}

/// A step's error, over its distance from the two halves.
fn extrapolation(stepper: &dyn Stepper) -> f64 {
    1.0 / (1.0 - 0.5_f64.powf(stepper.order()))
}
