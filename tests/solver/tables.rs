//! Runs whose formulas use tables.

use std::f64::consts::PI;

use eldg::{Scenario, Simulation};

use crate::{finish, start};

#[test]
fn a_velocity_from_arrays_gives_the_typed_run() {
    let sampled = |component: fn(f64, f64) -> f64| -> Vec<f64> {
        let place = |n: usize| PI * ((n % 65) as f64 / 32.0 - 1.0);
        let value =
            |n: usize| component(place(n), place(n / 65)) * PI * (PI * (n / (65 * 65)) as f64 / 32.0).cos();
        (0..33 * 65 * 65).map(value).collect()
    };
    let typed = finish("preset=swirl");
    let scenario = Scenario::preset("swirl")
        .and_then(|own| {
            own.with_table("U", &[33, 65, 65], &sampled(|x, y| -(x / 2.0).cos().powi(2) * y.sin()))
        })
        .and_then(|own| {
            own.with_table("V", &[33, 65, 65], &sampled(|x, y| x.sin() * (y / 2.0).cos().powi(2)))
        })
        .and_then(|own| own.with("velocity", "U(x, y, t), V(x, y, t)"));
    let mut run = Simulation::new(&scenario.unwrap()).unwrap();
    run.run().unwrap();
    let distance = run.distance(&typed).unwrap();
    assert!(distance.l2 < 1e-4 && run.steps().abs_diff(typed.steps()) <= 1, "{distance:?}, {}", run.steps());
}

/// The spot is 30% of the way across the picture, and 25% of the way down.
#[test]
fn a_picture_is_upright_and_comes_back() {
    let peak = |run: &Simulation| run.sample(&[-0.4 * PI], &[0.5 * PI])[0];
    for file in ["spot.png", "spot-turned.jpg"] {
        let keys = format!("preset=swirl data.photo=tests/input/samples/tables/{file} initial=photo(x,y)");
        let [first, last] = [start(&keys), finish(&keys)];
        assert!(peak(&first) > 0.98 && peak(&last) > 0.98, "{file}: {} and {}", peak(&first), peak(&last));
        assert!(last.distance(&first).unwrap().linf < 0.01, "{file}: {:?}", last.distance(&first));
    }
}

#[test]
fn a_record_at_the_inlet_is_carried_in_and_traced() {
    let run = finish(
        "domain=0,1 velocity=1 boundary=open initial=0 data.g=tests/input/samples/tables/gauge.csv boundary_value=g(t) \
         end_time=1",
    );
    assert!((run.sample(&[0.3], &[])[0] - 1.4).abs() < 1e-6 && run.true_errors().unwrap().l2 < 2e-4);
}
