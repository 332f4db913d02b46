//! Velocities that switch, pulse and rest in time.

use eldg::{Scenario, Simulation};

use crate::*;

fn bump(centre: f64) -> String {
    format!("exp(-((x-{centre})/0.05)^2)")
}

/// The bump ends where it should, the traced reference agrees, and the steps are few.
#[track_caller]
fn assert_moves_to(centre: f64, simulation: &mut Simulation, most_error: f64) {
    simulation.run().unwrap();
    let link = simulation.scenario().to_link();
    let exact = start(&format!("domain=0,1 velocity=0 cells=512 degree=3 initial={}", bump(centre)));
    let error = simulation.distance(&exact).unwrap().l1;
    println!("{error:.1e} in {} steps", simulation.steps());
    assert!(
        error < most_error && simulation.steps() <= 2000,
        "{link}: {error:e}, {} steps",
        simulation.steps()
    );
    assert_within(&link, simulation.true_errors().unwrap().l1, error, 0.01);
}

const CASES: [(&str, f64, f64); 10] = [
    ("heaviside(t)", 0.5, 0.75),
    ("if(sin(2pi*t)>=0,1,-1)", 1.0, 0.25),
    ("if(30<t<30.05,10,0)", 100.0, 0.75),
    ("if(40<t<40.05,10,0)", 100.0, 0.75),
    ("1e6*(abs(t-77)<2e-7)", 100.0, 0.65),
    ("0.3*exp(-((t-30)/1e-3)^2)/(1e-3*sqrt(pi))", 100.0, 0.55),
    ("0.01+0.1*sech((t-7)/1e-5)^2/2e-5", 20.0, 0.55),
    ("(-1)^floor(t/0.3)", 3.3, 0.55),
    ("max(0,1-100*abs(t-5))*20", 9.0, 0.45),
    ("(1+tanh((t-0.7)/1e-9))/2", 1.0, 0.55),
];

#[test]
fn automatic_steps_land_on_switches_and_resolve_pulses() {
    for (velocity, end_time, centre) in CASES {
        for scheme in ["eldg-st1", "eldg-st2", "eldg-curved", "sldg", "rkdg"] {
            let keys = format!(
                "domain=0,1 initial={} velocity={velocity} end_time={end_time} scheme={scheme}",
                bump(0.25)
            );
            assert_moves_to(centre, &mut start(&keys), if scheme == "rkdg" { 1e-3 } else { 3e-4 });
        }
    }
    let coarse = format!("domain=0,1 initial={} velocity=heaviside(t) end_time=0.5 cells=16", bump(0.25));
    assert_moves_to(0.75, &mut start(&coarse), 1e-2);
}

#[test]
fn a_fixed_cfl_number_lands_on_switches_and_jumps_no_pulse() {
    for (velocity, end_time, centre) in
        [CASES[0], CASES[1], CASES[7], ("0.3+exp(-((t-0.51)/0.005)^2)*0.01/(0.005*sqrt(pi))", 1.0, 0.56)]
    {
        let keys = format!("domain=0,1 initial={} velocity={velocity} end_time={end_time} cfl=4", bump(0.25));
        assert_moves_to(centre, &mut start(&keys), 1e-3);
    }
}

#[test]
fn a_closure_is_scanned_for_switches_and_pulses() {
    type Speed = fn(f64) -> f64;
    let cases: [(Speed, f64, f64); 3] = [
        (|t| if (std::f64::consts::TAU * t).sin() >= 0.0 { 1.0 } else { -1.0 }, 1.0, 0.25),
        (|t| if 30.0 < t && t < 30.05 { 10.0 } else { 0.0 }, 100.0, 0.75),
        (|t| 0.3 * (-((t - 3.0) / 0.01).powi(2)).exp() / (0.01 * std::f64::consts::PI.sqrt()), 10.0, 0.55),
    ];
    for (speed, end_time, centre) in cases {
        let link = format!("domain=0,1&velocity=0&initial={}&end_time={end_time}", bump(0.25));
        let scenario = Scenario::from_link(&link).unwrap();
        assert_moves_to(
            centre,
            &mut Simulation::with_velocity(&scenario, move |_, t| [speed(t), 0.0]).unwrap(),
            3e-4,
        );
    }
}

#[test]
fn twenty_shears_in_turn_are_followed() {
    let simulation = finish(
        "domain=(0,1),(0,1) initial=cos(2pi*x)
        velocity=if(mod(t,0.1)<0.05,sin(2pi*y),0),if(mod(t,0.1)<0.05,0,sin(2pi*x))",
    );
    let places: Vec<_> = (0..20).map(|n| 0.013 + f64::from(n) / 20.0).collect();
    let wave = |place: f64| (std::f64::consts::TAU * place).sin();
    let exact = |n: usize| {
        let undo = |(x, y): (f64, f64), _| (x - 0.05 * wave(y - 0.05 * wave(x)), y - 0.05 * wave(x));
        wave((0..10).fold((places[n % 20], places[n / 20]), undo).0 + 0.25)
    };
    let errors = simulation
        .sample(&places, &places)
        .into_iter()
        .enumerate()
        .map(|(n, value)| (value - exact(n)).abs());
    let error = errors.sum::<f64>() / 400.0;
    assert!(error < 2e-3 && simulation.steps() <= 2000, "{error:e} in {} steps", simulation.steps());
    assert_within("the traced error", simulation.true_errors().unwrap().l1, error, 0.3);
}

#[test]
fn a_fast_small_wiggle_is_not_aliased() {
    assert!(errors("domain=0,1 initial=sin(2pi*x) velocity=1+0.01sin(1e4t) end_time=0.2").linf < 1e-4);
}

#[test]
fn landing_a_hair_after_a_switch_does_not_hold_later_steps_back() {
    let pulse =
        "-1.246553086495485*max(0,1-abs(t-0.8253778135444191)/2.2353800617389776e-6)/2.2353800617389776e-6";
    let estimates =
        crate::trust::check(&start(&format!("domain=0,1 initial=300+sin(2pi*x) velocity={pulse}"))).unwrap();
    assert!(estimates.time_error + estimates.space_error < 1e-4, "{estimates:?}");
}

#[test]
fn endless_switching_is_refused() {
    assert!(refusal("domain=0,1 initial=x velocity=1e-9*sign(sin(1e10*t))").contains("switch"));
}
