//! Internal waves in a stably stratified fluid.

use crate::*;

const TANK: &str = "model=euler domain=(0,pi),(0,pi) boundary=wall source=T_x";

#[test]
fn a_gentle_wave_oscillates_at_the_frequency_of_linear_theory() {
    for (keys, wave, frequency) in [
        ("fields.T.initial=y cells=32", "sin(x)*sin(y)", "1/sqrt(2)"),
        ("fields.T.initial=300+4y cells=32 scheme=rkdg tolerance=0.002", "sin(2x)*sin(y)", "4/sqrt(5)"),
        ("fields.T.initial=y cells=12 shape=1 tolerance=0.0005", "sin(x)*sin(y)", "1/sqrt(2)"),
    ] {
        let wave = format!("initial=0.001{wave} exact=0.001{wave}*cos(t*{frequency})");
        let error = errors(&format!("{TANK} {keys} {wave} end_time=8")).linf;
        assert!(error < 2e-5, "{keys}: {error}");
    }
}

/// Twice the kinetic and the available potential energy, for the background T = y.
fn energy(run: &Simulation) -> f64 {
    const COUNT: usize = 48;
    let places: Vec<_> =
        (0..COUNT).map(|n| (n as f64 + 0.37) / COUNT as f64 * std::f64::consts::PI).collect();
    let temperatures = run.field("T").unwrap().sample(&places, &places);
    let square: f64 = temperatures.iter().enumerate().map(|(n, t)| (t - places[n / COUNT]).powi(2)).sum();
    run.diagnostics().energy.unwrap() + square * (std::f64::consts::PI / COUNT as f64).powi(2)
}

#[test]
fn waves_between_walls_keep_their_energy_for_ten_periods() {
    let mut run =
        start(&format!("{TANK} fields.T.initial=y initial=0.001sin(x)*sin(y) cells=12 cfl=0.03 end_time=90"));
    let first = energy(&run);
    while !run.is_finished() {
        run.step().unwrap();
        assert!((energy(&run) / first - 1.0).abs() < 0.02, "at t = {}: {}", run.time(), energy(&run) / first);
    }
    assert!(run.field("T").unwrap().diagnostics().mass_drift.abs() < 1e-12);
}

#[test]
fn noise_does_not_grow() {
    for keys in ["cells=8 degree=1", "cells=8", "cells=8 degree=3", "cells=4 shape=1 scheme=rkdg"] {
        let mut run =
            start(&format!("{TANK} fields.T.initial=y initial=1e-7noise(3x,3y) cfl=0.04 end_time=80 {keys}"));
        let first = energy(&run);
        run.run().unwrap();
        assert!(energy(&run) < 1.1 * first, "{keys}: {}", energy(&run) / first);
    }
}

#[test]
fn a_fluid_at_rest_stays_so_with_no_warning() {
    for keys in ["source=T_x fields.T.initial=y", "source=1e4T_x fields.T.initial=290+y^2 end_time=0.1"] {
        let run = finish(&format!("model=euler domain=(0,1),(0,1) boundary=wall cells=16 initial=0 {keys}"));
        let estimate = estimate(&run);
        assert!(
            run.diagnostics().max < 1e-6 && run.warnings().is_empty() && estimate.warning.is_none(),
            "{estimate:?}"
        );
    }
}
