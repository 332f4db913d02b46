//! Von Neumann's analysis of a scheme on u_t + u_x = 0, from the solver's own step.
//!
//! A step is linear and the same in every cell. So its response to each mode of one cell gives the matrix G(θ) by
//! which it multiplies the coefficients of the wave exp(i θ j), where j counts cells.

use std::cell::RefCell;
use std::f64::consts::PI;

use eldg_kernels::eigenvalues::eigenvalues;
use eldg_kernels::textbook::Textbook;
use num_complex::Complex64 as Complex;
use serde::Serialize;

use crate::run::impulse;
use crate::{Error, Scenario, Simulation};

/// Enough that the response to the longest step does not reach half way round the periodic domain.
const CELLS: usize = 64;
const MIN_CFL: f64 = 1e-3;
const MAX_CFL: f64 = 20.0;
/// The intervals into which the wave numbers from 0 to π are divided.
const WAVES: usize = 96;
/// An amplification factor below this exceeds 1 only by rounding.
const NO_GROWTH: f64 = 1.0 + 1e-10;

thread_local! {
    /// The last scheme's link and stability limit. The limit costs some 25 analyses, and a slider asks for it at each
    /// move.
    static LAST_LIMIT: RefCell<(String, Option<f64>)> = RefCell::default();
}

#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Amplification {
    pub cfl: f64,
    pub waves: Vec<Wave>,
    /// The CFL number past which some wave grows, if there is one under 20.
    pub limit: Option<f64>,
}

#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Wave {
    /// θ, in radians a cell.
    pub number: f64,
    /// The modulus of the physical eigenvalue of G, which is the one nearest to the true factor.
    pub factor: f64,
    /// The largest modulus of any eigenvalue.
    pub largest: f64,
    /// The numerical phase speed, divided by the true one.
    pub speed: f64,
}

impl Amplification {
    /// For the scheme, the degree and `follow` of a scenario. Its problem and its limiter play no part.
    ///
    /// # Errors
    /// The scheme is not linear, or the CFL number is out of range.
    pub fn new(scenario: &Scenario, cfl: f64) -> Result<Self, Error> {
        let name = scenario.scheme_name();
        if scenario.textbook().is_some_and(|scheme| scheme.is_flux_limited() || scheme == Textbook::Weno5) {
            let message = format!("{name} is not linear, so it has no amplification factor");
            return Err(Error::input("scheme", message));
        }
        let out_of_range =
            || Error::input("cfl", format!("must be from {MIN_CFL} to {MAX_CFL} for this analysis"));
        if !(MIN_CFL..=MAX_CFL).contains(&cfl) {
            return Err(out_of_range());
        }
        let link = format!(
            "domain=0,{CELLS}&cells={CELLS}&velocity=1&initial=0&cfl=1&scheme={}&degree={}&follow={}",
            name.replace("-split", ""),
            scenario.degree,
            scenario.follow
        );
        let mut run = Simulation::new(&Scenario::from_link(&link)?)?;
        let waves = waves(&mut run, cfl).ok_or_else(out_of_range)?;
        let limit = LAST_LIMIT.with_borrow_mut(|last| {
            if last.0 != link {
                *last = (link, limit(&mut run));
            }
            last.1
        });
        Ok(Self { cfl, waves, limit })
    }
}

fn waves(run: &mut Simulation, cfl: f64) -> Option<Vec<Wave>> {
    let responses = impulse::responses(run, CELLS / 2, cfl)?;
    let modes = responses.len();
    let wave = |number: f64| {
        let phases: Vec<_> =
            (0..CELLS).map(|j| Complex::cis(number * (CELLS as f64 / 2.0 - j as f64))).collect();
        let entry = |p: usize, response: &[f64]| {
            response[p..].iter().step_by(modes).zip(&phases).map(|(u, phase)| u * phase).sum()
        };
        let factors = eigenvalues(
            (0..modes).map(|p| responses.iter().map(|response| entry(p, response)).collect()).collect(),
        );
        let over_true = factors.iter().map(|factor| factor * Complex::cis(cfl * number));
        let physical = over_true.min_by(|one, other| (one - 1.0).norm().total_cmp(&(other - 1.0).norm()))?;
        let largest = factors.iter().fold(0.0, |max, factor| factor.norm().max(max));
        Some(Wave { number, factor: physical.norm(), largest, speed: 1.0 - physical.arg() / (cfl * number) })
    };
    // The first is next to θ = 0, where RKDG of degree 1 turns unstable. At zero itself a wave has no speed.
    (0..=WAVES).map(|n| wave(PI * (n as f64).max(1e-3) / WAVES as f64)).collect()
}

fn limit(run: &mut Simulation) -> Option<f64> {
    let mut is_stable =
        |cfl: f64| waves(run, cfl).is_some_and(|waves| waves.iter().all(|wave| wave.largest <= NO_GROWTH));
    let mut tried = (0..12).rev().map(|n| MAX_CFL / 1.7_f64.powi(n));
    let mut bracket = [0.0, tried.find(|&cfl| !is_stable(cfl))?];
    if !is_stable(MIN_CFL) {
        return Some(0.0);
    }
    for _ in 0..14 {
        let middle = bracket[0].midpoint(bracket[1]);
        bracket[usize::from(!is_stable(middle))] = middle;
    }
    Some(bracket[0].midpoint(bracket[1]))
}
