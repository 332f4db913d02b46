//! A conservation law with diffusion, on a domain with sides.
//!
//! At a side, the flux and diffusion balance in a boundary layer ν / a thick, for the wave speed a. Splitting breaks
//! that balance, and lowers the order there to between ½ and 1. So if the layer is thick enough to matter, the step is
//! the implicit–explicit Runge–Kutta method (4, 4, 3) of Ascher, Ruuth and Spiteri (1997), on the mesh at rest. With
//! F = −∇·f, and D the implicit terms,
//!
//! ```text
//! uᵢ = uⁿ + Δt Σⱼ<ᵢ (âᵢⱼ F(uⱼ) + aᵢⱼ D(uⱼ)) + ½ Δt D(uᵢ)        u₀ = uⁿ        uⁿ⁺¹ = u₄
//! ```
//!
//! It is stable within RKDG's limit, and also while Δt ≤ ν / a² (Wang, Shu and Zhang, 2015).

use eldg_kernels::conservation::Step;
use eldg_kernels::limiter::Layers;
use eldg_kernels::transport::{Method, eulerian_limit};
use eldg_mesh::{Field, State};

use super::Stepper;
use super::conservation_law::{ConservationLaw, limit};
use super::implicit_terms::{ImplicitTerms, StageContext};
use super::step_size::StepSearch;
use super::strang::Strang;
use crate::discretisation::{
    Context, Exchange, Exchanges, Numerics, Outcome, Span, StepLimits, boundary_layers,
};
use crate::problem::equation::{Flux, System};

/// For u₁ to u₄: the time as a fraction of the step, âᵢⱼ from j = 0, and aᵢⱼ from j = 1.
const STAGES: [(f64, &[f64], &[f64]); 4] = [
    (0.5, &[0.5], &[]),
    (2.0 / 3.0, &[11.0 / 18.0, 1.0 / 18.0], &[1.0 / 6.0]),
    (0.5, &[5.0 / 6.0, -5.0 / 6.0, 0.5], &[-0.5, 0.5]),
    (1.0, &[0.25, 1.75, 0.75, -1.75], &[1.5, -1.5, 0.5]),
];

#[derive(Clone)]
pub(super) struct Imex {
    split: Strang<ConservationLaw>,
    start: Field,
    /// Δt F(uⱼ) from j = 0, and Δt D(uⱼ) from j = 1.
    fluxes: [Field; 4],
    implicit_rates: [State; 4],
}

impl Imex {
    pub(super) fn new(numerics: &Numerics, split: Strang<ConservationLaw>) -> Self {
        let start = Field::zero(numerics.mesh.layout(), numerics.degree);
        let (fluxes, implicit_rates) =
            ([(); 4].map(|()| start.clone()), [(); 4].map(|()| numerics.zero_state()));
        Self { split, start, fluxes, implicit_rates }
    }

    /// Advances `state` in place.
    fn take_stages(
        &mut self,
        &Context { numerics, past_sizes, refinement, .. }: &Context,
        layers: Layers,
        Span { time, size }: Span,
        state: &mut State,
    ) -> Outcome<Exchange> {
        let Self { split: Strang { dirk, transport, .. }, start, fluxes, implicit_rates } = self;
        let law = &transport.flux.law;
        start.copy_from(state.main());
        dirk.implicit_terms.start_step();
        let enters = |_, _: &_, side, time| law.waves_enter(side, start, time);
        let stage_context = StageContext { enters: &enters, fraction_outside: 0.0, past_sizes, refinement };
        let (mut by_flux, mut by_implicit_terms) = ([Exchange::NONE; 4], [Exchange::NONE; 4]);
        let (mut exchange, mut last_time) = (Exchange::NONE, time);
        for (n, (fraction, of_fluxes, of_implicit_terms)) in STAGES.into_iter().enumerate() {
            let step = Step { law, time: last_time, size };
            by_flux[n] = Exchange::crossing(transport.solver.rate(&step, state.main(), &mut fluxes[n]));
            last_time = time + fraction * size;

            let (earlier, [known, ..]) = implicit_rates.split_at_mut(n) else { unreachable!("one a stage") };
            known.main_mut().copy_from(start);
            exchange = Exchange::NONE;
            let fluxes = of_fluxes.iter().zip(fluxes.iter().zip(&by_flux));
            for (&weight, (change, its_exchange)) in fluxes
                .chain(of_implicit_terms.iter().zip(earlier.iter().map(State::main).zip(&by_implicit_terms)))
            {
                known.main_mut().blend(1.0, weight, change);
                exchange = exchange.plus(weight, its_exchange);
            }
            let solved =
                dirk.implicit_terms.solve(&stage_context, last_time, size / 2.0, n == 0, known, state)?;
            known.main_mut().blend(-2.0, 2.0, state.main());
            (by_implicit_terms[n], exchange) =
                (Exchange::NONE.plus(2.0, &solved[0]), exchange.plus(1.0, &solved[0]));
            limit(numerics, law, layers, state.main_mut());
        }
        Ok(exchange)
    }
}

impl Stepper for Imex {
    fn system(&self) -> &dyn System {
        self.split.system()
    }

    fn system_mut(&mut self) -> &mut dyn System {
        self.split.system_mut()
    }

    fn limits(&self) -> StepLimits {
        self.split.limits()
    }

    fn longest_stable(&self, search: &mut StepSearch, longest: f64) -> f64 {
        longest_unsplit(search.numerics, &self.split.transport.flux).map_or(longest, |step| step.min(longest))
    }

    fn advance(&mut self, context: &Context, span: Span, from: &State, to: &mut State) -> Outcome {
        let numerics = context.numerics;
        let flux = &mut self.split.transport.flux;
        let layers = boundary_layers(&flux.law.mesh, numerics.main(), &flux.flow);
        let Some(stable) = longest_unsplit(numerics, flux) else {
            return self.split.advance(context, span, from, to);
        };
        let boundary_range = flux.law.start_step(span.time, span.size, false, from.main())?;
        // A fixed CFL number may exceed the limit, which takes substeps. RKDG takes at most two, so that it can still
        // go unstable beyond its own limit.
        let longest = if numerics.method == Method::Rkdg { stable.max(span.size / 2.0) } else { stable };
        to.main_mut().copy_from(from.main());
        let mut exchange = Exchange { boundary_range, ..Exchange::NONE };
        for part in span.parts(longest / context.refinement) {
            exchange = exchange.plus(1.0, &self.take_stages(context, layers, part, to)?);
        }
        Ok(Exchanges::of_main(exchange))
    }

    fn implicit_terms(&mut self) -> Option<(&mut ImplicitTerms, &dyn System)> {
        self.split.implicit_terms()
    }
}

/// The longest stable IMEX step. `None` if no boundary layer is thick enough to need one.
fn longest_unsplit(numerics: &Numerics, Flux { law, flow }: &Flux) -> Option<f64> {
    let (mesh, nu, speeds) = (&numerics.mesh, numerics.main().min_diffusivity, flow.speeds);
    let has_layer = boundary_layers(&law.mesh, numerics.main(), flow).as_flattened().contains(&true);
    let moving = (0..mesh.dimensions).filter(|&c| speeds[c] > 0.0);
    let diffusive = moving.map(|c| speeds[c].powi(2) / nu[c]).fold(0.0, |sum, rate| sum + rate).recip();
    // The explicit half of the method is stable for three quarters of RKDG's step, at every degree.
    has_layer.then(|| diffusive.max(0.75 * eulerian_limit(numerics.degree) / numerics.rate(speeds)))
}
