//! A spoiled run says so, and a check tells how far any run can be trusted.

use eldg::study::{Check, Estimates};
use eldg::{Scenario, Simulation};

use crate::*;

pub fn check(simulation: &Simulation) -> Result<Estimates, Error> {
    let mut check = Check::new(simulation)?;
    while !check.is_finished() {
        check.advance()?;
    }
    check.estimates()
}

#[test]
fn a_run_that_leaves_its_range_says_so() {
    let sound = finish("preset=shear-layer");
    for degree in [2, 3] {
        let mut simulation = start(&format!("preset=shear-layer scheme=sldg degree={degree}"));
        simulation.run().unwrap();
        let last = simulation.diagnostics();
        assert!(
            last.max.max(-last.min) < 5.5
                || shows_error(&simulation, simulation.distance(&sound).unwrap().l2),
            "{last:?}"
        );
    }
    assert!(estimate(&finish("preset=shear-layer scheme=sldg cfl=5")).warning.is_some());
}

#[test]
fn the_overshoots_of_jumps_spoil_nothing() {
    for degree in 0..4 {
        for keys in ["preset=square-wave", "preset=swirl cells=32 initial=(0<x<2)*(abs(y)<1)"] {
            assert!(finish(&format!("{keys} degree={degree}")).warnings().is_empty(), "{keys} P{degree}");
        }
    }
}

#[test]
fn a_step_past_a_sharp_limit_is_warned_of_at_once() {
    for (keys, is_past) in [
        ("follow=0 cfl=1.5", true),
        ("scheme=rkdg cfl=0.22", true),
        ("scheme=rkdg cfl=0.2", false),
        ("cfl=1.5", false),
    ] {
        let mut simulation = start(&format!("preset=advection {keys}"));
        simulation.step().unwrap();
        assert_eq!(warns_of(&simulation, "past the stability limit of 0.209"), is_past, "{keys}");
    }
}

#[test]
fn the_check_is_within_a_factor_of_three_on_smooth_presets() {
    for preset in [
        "advection",
        "advection-perturbed",
        "compression",
        "rotation",
        "swirl",
        "guiding-stationary",
        "landau-reversal",
    ] {
        let cells = if Simulation::new(&Scenario::preset(preset).unwrap()).unwrap().cells().len() == 1 {
            40
        } else {
            24
        };
        for settings in ["degree=1", "degree=2", "degree=3 cfl=0.8"] {
            let simulation = finish(&format!("preset={preset} cells={cells} {settings}"));
            let Estimates { time_error, space_error, .. } = check(&simulation).unwrap();
            let ratio = (time_error + space_error) / simulation.true_errors().unwrap().l2;
            assert!((1.0 / 3.0..3.0).contains(&ratio), "{preset} {settings}: {ratio}");
        }
    }
}

#[test]
fn the_check_is_within_a_factor_of_three_at_shocks_and_fans() {
    for preset in ["breaking-wave", "traffic-light"] {
        let simulation = finish(&format!("preset={preset}"));
        let Estimates { time_error, space_error, .. } = check(&simulation).unwrap();
        let ratio = (time_error + space_error) / simulation.true_errors().unwrap().l2;
        assert!((1.0 / 3.0..3.0).contains(&ratio), "{preset}: {ratio}");
    }
}

#[test]
fn the_check_says_which_to_refine() {
    for (keys, advice) in [
        ("preset=compression cells=160 cfl=12", "shorter steps"),
        ("preset=landau-strong cells=32 degree=3 end_time=2 integrator=cf2 cfl=8", "shorter steps"),
        ("preset=compression cfl=0.5", "more cells"),
        ("preset=square-wave", "more cells"),
        ("preset=kelvin-helmholtz cells=12 end_time=10 cfl=1", "more cells"),
    ] {
        let estimates = check(&start(keys)).unwrap();
        assert!(estimates.advice.contains(advice), "{keys}: {estimates:?}");
    }
}

#[test]
fn the_check_sees_a_wave_that_both_meshes_have_lost() {
    let simulation = finish("domain=0,1 velocity=1 initial=sin(20pi*x) degree=0 end_time=40");
    assert_within(
        "space error",
        check(&simulation).unwrap().space_error,
        simulation.true_errors().unwrap().l2,
        0.1,
    );
}
