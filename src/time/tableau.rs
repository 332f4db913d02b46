//! The commutator-free (CF) exponential integrators of Celledoni, Marthinsen and Owren, Future Generation
//! Computer Systems 19 (2003) 341–352. Each builds a nonlinear step from linear ones with frozen velocities.
//!
//! With Pᵢ the velocity of uᵢ, u₁ = uⁿ, and S(c P) the linear step by P for c Δt:
//!
//! ```text
//! CF2       u₂ = S(½ P₁) uⁿ                            uⁿ⁺¹ = S(P₂) uⁿ
//! CF3C03    u₂ = S(⅓ P₁) uⁿ     u₃ = S(⅔ P₂) uⁿ      uⁿ⁺¹ = S(¾ P₃ − 1⁄12 P₁) u₂
//! CF4       u₂ = S(½ P₁) uⁿ     u₃ = S(½ P₂) uⁿ      u₄ = S(P₃ − ½ P₁) u₂
//!           uⁿ⁺¹ = S((−P₁ + 2P₂ + 2P₃ + 3P₄)/12) S((3P₁ + 2P₂ + 2P₃ − P₄)/12) uⁿ
//! ```

use crate::problem::scenario::Integrator;

/// One linear step, S(`fraction` · Σ `weights[i]` Pᵢ₊₁). The weights add up to 1.
pub(super) struct Exponential {
    pub(super) fraction: f64,
    pub(super) weights: &'static [f64],
    pub(super) route: Route,
    /// The result is the next uᵢ, whose velocity is then solved for.
    pub(super) is_stage: bool,
    /// It is one of the factors whose product is the step. A passive field needs only these.
    pub(super) is_factor: bool,
}

/// Which state an exponential reads and which it writes. Besides the start and the result, one may be kept for later.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Route {
    StartToResult,
    StartToKept,
    KeptToResult,
}

const fn stage(fraction: f64, weights: &'static [f64], route: Route) -> Exponential {
    Exponential { fraction, weights, route, is_stage: true, is_factor: false }
}

const fn factor(fraction: f64, weights: &'static [f64], route: Route) -> Exponential {
    Exponential { fraction, weights, route, is_stage: false, is_factor: true }
}

const CF2: &[Exponential] =
    &[stage(0.5, &[1.0], Route::StartToResult), factor(1.0, &[0.0, 1.0], Route::StartToResult)];

const CF3C03: &[Exponential] = &[
    Exponential { is_factor: true, ..stage(1.0 / 3.0, &[1.0], Route::StartToKept) },
    stage(2.0 / 3.0, &[0.0, 1.0], Route::StartToResult),
    factor(2.0 / 3.0, &[-1.0 / 8.0, 0.0, 9.0 / 8.0], Route::KeptToResult),
];

const CF4: &[Exponential] = &[
    stage(0.5, &[1.0], Route::StartToKept),
    stage(0.5, &[0.0, 1.0], Route::StartToResult),
    stage(0.5, &[-1.0, 0.0, 2.0], Route::KeptToResult),
    factor(0.5, &[0.5, 1.0 / 3.0, 1.0 / 3.0, -1.0 / 6.0], Route::StartToKept),
    factor(0.5, &[-1.0 / 6.0, 1.0 / 3.0, 1.0 / 3.0, 0.5], Route::KeptToResult),
];

pub(super) fn order(integrator: Integrator) -> f64 {
    match integrator {
        Integrator::Cf2 => 2.0,
        Integrator::Cf3c03 => 3.0,
        Integrator::Cf4 => 4.0,
    }
}

pub(super) fn exponentials(integrator: Integrator) -> &'static [Exponential] {
    match integrator {
        Integrator::Cf2 => CF2,
        Integrator::Cf3c03 => CF3C03,
        Integrator::Cf4 => CF4,
    }
}
