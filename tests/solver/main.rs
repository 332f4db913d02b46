//! The solver against what is known: exact solutions, orders, conservation, stability limits and linear theory.
#![cfg(not(target_arch = "wasm32"))]

mod accuracy;
mod agreement;
mod automatic_steps;
mod balance;
mod boundaries;
mod conservation;
mod curved_paths;
mod diffusion;
mod estimate;
mod fields;
mod known_answers;
mod limiters;
mod measurements;
mod nonlinear;
mod reactions;
mod resolution;
mod resources;
mod riemann;
mod shock_boundaries;
mod shock_limiter;
mod shocks;
mod sides;
mod sound_problems;
mod sources;
mod splitting;
mod stability;
mod steady;
mod stops;
mod stratification;
mod switches;
mod system_riemann;
mod systems;
mod tables;
mod textbook;
mod time_error;
mod triangles;
mod trust;
mod typed_problems;
mod unseen;

use eldg::study::{Check, Estimate};
use eldg::{Diagnostics, Error, Errors, Scenario, Simulation};

/// The keys of a link, with spaces allowed in place of `&`.
fn try_start(keys: &str) -> Result<Simulation, Error> {
    Simulation::new(&Scenario::from_link(&keys.split_whitespace().collect::<Vec<_>>().join("&"))?)
}

fn start(keys: &str) -> Simulation {
    try_start(keys).unwrap_or_else(|error| panic!("{keys}: {error}"))
}

fn finish(keys: &str) -> Simulation {
    let mut simulation = start(keys);
    simulation.run().unwrap_or_else(|error| panic!("{keys}: {error}"));
    simulation
}

fn errors(keys: &str) -> Errors {
    finish(keys).true_errors().expect("the true solution is known")
}

/// The diagnostics at the start and after each step.
fn history(keys: &str) -> Vec<Diagnostics> {
    let mut simulation = start(keys);
    let mut rows = vec![simulation.diagnostics()];
    while !simulation.is_finished() {
        simulation.step().unwrap_or_else(|error| panic!("{keys}: {error}"));
        rows.push(simulation.diagnostics());
    }
    rows
}

/// The order in L1 between a mesh and one twice as fine.
fn order(keys: &str, cells: usize) -> f64 {
    let [coarse, fine] = [cells, 2 * cells].map(|cells| errors(&format!("{keys} cells={cells}")).l1);
    (coarse / fine).log2()
}

/// Keys that make a formula the initial data, the boundary value and the exact solution.
fn solved_by(formula: &str) -> String {
    format!("initial={formula} boundary_value={formula} exact={formula}")
}

fn refusal(keys: &str) -> String {
    try_start(keys).expect_err(keys).to_string()
}

fn warns_of(simulation: &Simulation, words: &str) -> bool {
    simulation.warnings().iter().any(|warning| warning.contains(words))
}

fn estimate(simulation: &Simulation) -> Estimate {
    Check::of_present(simulation, None, false).finish().estimate().unwrap()
}

/// Whether the estimate is confirmed, and is at least half of this L2 error.
fn shows_error(simulation: &Simulation, error: f64) -> bool {
    estimate(simulation).error.is_some_and(|estimated| estimated >= error / 2.0)
}

#[track_caller]
fn assert_within(name: &str, value: f64, expected: f64, share: f64) {
    println!("{name}: {value:.6e}, expected {expected:.6e}");
    assert!(
        (value / expected - 1.0).abs() <= share,
        "{name}: {value:e} is not within {share} of {expected:e}"
    );
}

#[track_caller]
fn assert_at_least(name: &str, value: f64, least: f64) {
    println!("{name}: {value:.4}");
    assert!(value >= least, "{name}: {value} is below {least}");
}
