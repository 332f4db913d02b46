use std::f64::consts::PI;

use crate::*;

/// `(t, ln ‖Φₓ‖)` after each step.
pub fn field_history(keys: &str) -> Vec<(f64, f64)> {
    history(keys).iter().map(|row| (row.time, row.field_x_l2.unwrap().ln())).collect()
}

/// The local maxima, each from the parabola through its three nearest samples.
pub fn peaks(points: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let tops = points.windows(3).filter(|near| near[1].1 > near[0].1 && near[1].1 >= near[2].1);
    tops.map(|near| {
        let [(t0, y0), (t1, y1), (t2, y2)] = [near[0], near[1], near[2]];
        let first = (y1 - y0) / (t1 - t0);
        let second = ((y2 - y1) / (t2 - t1) - first) / (t2 - t0);
        let t = (t0 + t1 - first / second) / 2.0;
        (t, y0 + first * (t - t0) + second * (t - t0) * (t - t1))
    })
    .collect()
}

pub fn between(points: &[(f64, f64)], from: f64, to: f64) -> Vec<(f64, f64)> {
    points.iter().copied().filter(|&(t, _)| from < t && t < to).collect()
}

/// The least-squares slope.
pub fn slope(points: &[(f64, f64)]) -> f64 {
    let mean = points.iter().map(|point| point.0).sum::<f64>() / points.len() as f64;
    points.iter().map(|(t, y)| (t - mean) * y).sum::<f64>()
        / points.iter().map(|(t, _)| (t - mean).powi(2)).sum::<f64>()
}

#[test]
fn weak_landau_damping_has_its_linear_rate_and_frequency() {
    let all = peaks(&field_history("preset=landau-weak cells=[32,64] parameters.epsilon=0.001 end_time=30"));
    let peaks = between(&all, 4.0, 30.0);
    assert_within("rate", slope(&peaks), -0.15336, 0.01);
    let half_period = (peaks[peaks.len() - 1].0 - peaks[0].0) / (peaks.len() - 1) as f64;
    assert_within("frequency", PI / half_period, 1.41566, 0.01);
}

#[test]
fn strong_landau_damping_decays_then_grows_at_the_known_rates() {
    let peaks = peaks(&field_history("preset=landau-strong cells=[48,96] cfl=3"));
    assert_within("decay", slope(&between(&peaks, 2.0, 5.0)), -0.292, 0.03);
    assert_within("growth", slope(&between(&peaks, 20.0, 40.0)), 0.0815, 0.03);
}

#[test]
fn two_streams_grow_at_the_linear_rate() {
    let points = field_history("preset=two-stream cells=[24,64] parameters.epsilon=1e-9 end_time=60");
    assert_within("rate", slope(&between(&points, 35.0, 60.0)), 0.22584, 0.01);
}

#[test]
fn kelvin_helmholtz_grows_at_the_linear_rate() {
    let points = field_history("preset=kelvin-helmholtz cells=48 parameters.epsilon=1e-6 end_time=25");
    assert_within("rate", slope(&between(&points, 10.0, 25.0)), 0.26125, 0.01);
}

#[test]
fn the_exponential_integrators_have_their_orders() {
    for (problem, cfl) in [
        ("preset=landau-strong cells=96 end_time=2", 20.0),
        ("preset=kelvin-helmholtz cells=120 end_time=5", 10.0),
    ] {
        for (integrator, order) in [("cf2", 2.0), ("cf3c03", 3.0)] {
            let run = |cfl: f64| finish(&format!("{problem} integrator={integrator} cfl={cfl}"));
            let reference = run(cfl / 8.0);
            let [long, short] = [cfl, cfl / 2.0].map(|cfl| run(cfl).distance(&reference).unwrap().l1);
            assert_within(&format!("{problem} {integrator}"), (long / short).log2(), order, 0.3 / order);
        }
    }
}

/// Degree 3, since CF4's time error soon falls below the space error of degree 2.
#[test]
fn cf4_has_order_four() {
    for (problem, cfl) in [
        ("preset=landau-strong parameters.epsilon=0.1 cells=80 end_time=2", 20.0),
        ("preset=kelvin-helmholtz cells=48 end_time=5", 2.4),
    ] {
        let run = |cfl: f64| finish(&format!("{problem} degree=3 integrator=cf4 cfl={cfl}"));
        let reference = run(cfl / 6.0);
        let [long, short] = [cfl, cfl / 2.0].map(|cfl| run(cfl).distance(&reference).unwrap().l1);
        assert_within(problem, (long / short).log2(), 4.0, 0.3 / 4.0);
    }
}

/// Positive vorticity turns anticlockwise, and positive charge the other way.
#[test]
fn euler_and_the_guiding_centre_turn_opposite_ways() {
    for (model, sense) in [("euler", 1.0), ("guiding-center", -1.0)] {
        let keys =
            format!("model={model} domain=[[-4,4],[-4,4]] initial=exp(-x^2-4*y^2) cells=32 end_time=2");
        let values = finish(&keys).sample(&[0.7], &[0.3, -0.3]);
        assert!(sense * (values[0] - values[1]) > 0.1, "{model}: {values:?}");
    }
}

#[test]
fn long_runs_keep_their_invariants_at_their_recorded_values() {
    for (keys, steps, energy, enstrophy) in [
        ("preset=kelvin-helmholtz cells=100 cfl=5", 152.0, 1.5e-3, -0.166),
        ("preset=shear-layer cells=100 cfl=5", 50.0, 2.0e-4, -1.56e-2),
    ] {
        let (first, last) = (start(keys).diagnostics(), finish(keys).diagnostics());
        assert_within("steps", last.steps as f64, steps, 0.02);
        assert_within("energy", last.energy.unwrap() / first.energy.unwrap() - 1.0, energy, 0.1);
        assert_within("enstrophy", last.enstrophy.unwrap() / first.enstrophy.unwrap() - 1.0, enstrophy, 0.03);
    }
}

#[test]
fn invariants_have_their_analytic_values() {
    let plasma = start("preset=landau-strong").diagnostics();
    assert_within("field", plasma.field_x_l2.unwrap(), (2.0 * PI).sqrt(), 1e-6);
    assert_within("energy", plasma.energy.unwrap(), 6.0 * PI, 1e-6);
    let uniform = start("preset=landau-strong parameters.epsilon=0").diagnostics();
    assert_within("entropy", uniform.entropy.unwrap(), -2.0 * PI * (1.0 + (2.0 * PI).ln()), 1e-5);
    let shear = start("preset=kelvin-helmholtz parameters.epsilon=0.1").diagnostics();
    assert_within("Φ_x", shear.field_x_l2.unwrap(), 0.2 * 2.0 * PI, 1e-6);
    assert_within("Φ_y", shear.field_y_l2.unwrap(), 2.0 * PI, 1e-6);
    assert_within("enstrophy", shear.enstrophy.unwrap(), 1.01 * 4.0 * PI * PI, 1e-6);
}

#[test]
fn the_shear_layer_finishes_at_cfl_ten_by_cutting_steps() {
    let simulation = finish("preset=shear-layer cells=64 cfl=10");
    let last = simulation.diagnostics();
    assert!(last.cut_steps > 0 && warns_of(&simulation, "was cut"));
    assert!(last.max < 7.0, "{last:?}");
}

#[test]
fn misleading_set_ups_are_warned_of() {
    assert!(warns_of(&start("preset=shear-layer initial=0.25+sin(x)"), "mean 0.25"));
    assert!(warns_of(&start("preset=landau-weak initial=2*exp(-v^2/2)/sqrt(2*pi)"), "mean 1."));
    assert!(start("preset=shear-layer cells=17 initial=(x^2+y^2<4)-1/(4*pi)").warnings().is_empty());
    // 2π / (k Δv) = 16
    assert!(warns_of(&finish("preset=landau-weak cells=16 end_time=17"), "2π/(k Δv) = 16"));
    assert!(finish("preset=landau-weak cells=16 end_time=15").warnings().is_empty());
    assert!(warns_of(
        &finish(r#"preset=landau-strong domain=[[0,"4*pi"],[-3,3]] cells=16 end_time=2"#),
        "open boundary"
    ));
}
