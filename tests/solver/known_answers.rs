//! Problems in which a flux, a source or diffusion meets a side, at default settings, against their known answers.

use crate::*;

const LAW: &str = "model=conservation-law";

/// The largest error is within 1% of the solution's range, and nothing is said against the run.
#[track_caller]
fn assert_right(keys: &str, range: f64) -> Simulation {
    let simulation = finish(keys);
    let Diagnostics { errors, mass_balance, steps, .. } = simulation.diagnostics();
    let error = errors.unwrap().linf;
    println!("{error:.2e} in {steps} steps: {keys}");
    assert!(error < 0.01 * range && mass_balance.abs() < 1e-11, "{keys}: {error:e}, {mass_balance:e}");
    assert!(simulation.warnings().is_empty(), "{keys}: {:?}", simulation.warnings());
    simulation
}

#[test]
fn a_wave_that_enters_by_a_sliver_of_a_cell_each_step_keeps_its_shape() {
    let wave = "sin(2pi(x-t/100))";
    let keys = format!("{LAW} domain=(0,1),(0,1) flux=u/100,u boundary=open,periodic {}", solved_by(wave));
    let error = errors(&format!("{keys} cells=24 end_time=50")).linf;
    assert!(error < 1e-3, "{error}");
    let leftward = format!("{LAW} domain=0,1 flux=-u boundary=open {}", solved_by("sin(2pi(x+t))"));
    assert!(errors(&format!("{leftward} cells=24 cfl=0.02 end_time=0.5")).linf < 1e-3);
}

#[test]
fn a_flux_keeps_its_layer_against_a_fixed_side() {
    let keys =
        "domain=0,1 boundary=fixed initial=0 boundary_value=x diffusion=0.05 end_time=5 exact=exp(20(x-1))";
    for model in ["model=conservation-law flux=u", "velocity=1"] {
        assert!(assert_right(&format!("{keys} {model}"), 1.0).steps() < 500);
    }
}

#[test]
fn a_suspension_that_diffuses_settles_against_a_wall() {
    let keys = "domain=0,1 flux=-u*(1-u) boundary=wall initial=0.02 diffusion=0.05 end_time=5";
    for settings in ["", "cells=200", "cfl=4"] {
        assert_right(&format!("{LAW} {keys} exact=1/(1+exp(20x)/(exp(0.4)-1)) {settings}"), 0.33);
    }
}

#[test]
fn what_a_flux_brings_in_gets_the_source_for_as_long_as_it_has_been_inside() {
    let keys =
        format!("{LAW} domain=0,1 flux=u boundary=open initial=0 inflow=1 source=-10u exact=exp(-10x)");
    assert_right(&format!("{keys} end_time=10"), 1.0);
    let curved =
        format!("{LAW} domain=0,1 flux=u^2/2 boundary=open source=1 cfl=2 {}", solved_by("sqrt(1+2x)"));
    assert_at_least("a steady state of Burgers' equation", order(&curved, 40), 1.9);
}

#[test]
fn the_limiter_leaves_a_resolved_layer_beside_a_held_side() {
    let keys =
        "domain=0,1 flux=u^2/2 boundary=open inflow=if(t<0.1,1,0) initial=0 diffusion=0.005 end_time=2";
    let Diagnostics { max, mass, .. } = finish(&format!("{LAW} {keys}")).diagnostics();
    assert_within("the peak", max, 0.10085, 0.01);
    assert_within("the mass", mass, 0.028837, 0.01);
}

#[test]
fn a_source_with_jumps_gets_its_mass_whatever_it_depends_on() {
    let plate = "domain=(0,0.05),(0,0.05) boundary=wall diffusion=3.64e-6 initial=300 end_time=3";
    let rise = |source: &str| finish(&format!("{plate} source={source}")).diagnostics().mass / 0.0025 - 300.0;
    assert_within("a square", rise("if(0.01<x<0.013%20and%200.01<y<0.013%20and%20t<2,500,0)"), 3.6, 2e-3);
    let disc = std::f64::consts::PI * 0.002_f64.powi(2) / 0.0025;
    assert_within("a disc", rise("t*(hypot(x-0.02,y-0.03)<0.002) cells=32"), 4.5 * disc, 2e-3);
    // What passes through an absorber 0.003 long falls by exp(−100 · 0.003).
    let absorbed =
        finish("domain=0,1 boundary=open velocity=1 inflow=1 initial=1 source=-100u*(0.3<x<0.303)");
    assert_within("an absorber", absorbed.sample(&[0.7], &[])[0], (-0.3_f64).exp(), 0.01);
}

#[test]
fn a_uniform_decay_stays_uniform_where_the_inflow_is_slow() {
    let keys = "domain=(0,1),(0,1) boundary=open,wall velocity=y,0 source=-5u cells=24";
    assert_right(&format!("{keys} {}", solved_by("exp(-5t)")), (-5.0_f64).exp());
}

#[test]
fn uniform_vorticity_between_walls_stays_uniform() {
    assert_right("model=euler domain=(0,1),(0,1) boundary=wall initial=1 exact=1 cells=32", 1e-10);
}

#[test]
fn an_undershoot_does_not_reach_the_pole_of_a_saturating_uptake() {
    let river = finish(
        "domain=0,100 boundary=open velocity=0.5 inflow=10 initial=0 diffusion=0.05 source=-0.05u/(u+0.1) end_time=100",
    );
    let Diagnostics { min, mass, .. } = river.diagnostics();
    assert!(min > -0.01 && river.warnings().is_empty(), "{min}, {:?}", river.warnings());
    assert_within("the river's mean", mass / 100.0, 3.667, 0.01);
    let film = finish(
        "domain=0,1e-3 boundary=(fixed,wall) boundary_value=0.2 initial=0 diffusion=2e-9 source=-0.02u/(u+0.001) end_time=600",
    );
    assert_within("the film's mean", film.diagnostics().mass / 1e-3, 0.013719, 0.01);
    assert!(film.warnings().is_empty(), "{:?}", film.warnings());
}

#[test]
fn a_source_may_jump_where_the_solution_starts() {
    assert_right("domain=0,1 boundary=wall diffusion=0.01 initial=0 source=2-(u>0) exact=t", 1.0);
}

#[test]
fn a_steady_state_takes_no_shorter_steps_for_lasting_longer() {
    let keys = "domain=0,1 cells=20 boundary=fixed velocity=1 diffusion=0.1 initial=0 boundary_value=x";
    let [short, long] = [5.0, 200.0].map(|end_time| {
        let exact = "exact=(exp(10x)-1)/(exp(10)-1)";
        end_time / assert_right(&format!("{keys} {exact} end_time={end_time}"), 1.0).steps() as f64
    });
    assert_at_least("the long run's steps over the short one's", long / short, 1.0);
}

#[test]
fn diffusion_may_differ_by_direction() {
    let plume =
        "domain=(0,400),(-100,100) boundary=open velocity=1,0 initial=exp(-((x-100)^2+y^2)/400) end_time=30";
    assert!(
        refusal(&format!("{plume} diffusion=10,1"))
            .contains("ambiguous: write 10.1 for one number, or (10,1)")
    );
    assert_within("the peak", finish(&format!("{plume} diffusion=(10,1)")).diagnostics().max, 0.4385, 0.01);
    for decimal in ["0,05", "0,5", "2,05"] {
        let [comma, point] =
            [decimal, &decimal.replace(',', ".")].map(|nu| start(&format!("{plume} diffusion={nu}")));
        assert_eq!(comma.scenario().to_link(), point.scenario().to_link());
    }
    for (nu, rate) in [("(0.1,0.02)", 0.18), ("(0,0.1)", 0.4), ("0.1,0", 0.1)] {
        let heat =
            format!("domain=(0,pi),(0,pi) cells=24 boundary=fixed diffusion={nu} initial=sin(x)*sin(2y)");
        assert_right(&format!("{heat} exact=exp(-{rate}t)*sin(x)*sin(2y)"), 1.0);
    }
}

#[test]
fn mass_that_piles_up_at_a_wall_is_said_to() {
    let keys = format!("{LAW} domain=0,1 flux=u^2/2 boundary=wall initial=sin(pi*x)^2");
    assert!(warns_of(&finish(&format!("{keys} end_time=1.5")), "has no bound"));
    assert!(finish(&format!("{keys} end_time=0.1")).warnings().is_empty());
}

#[test]
fn nothing_is_said_that_asks_for_nothing() {
    for keys in [
        "preset=buckley-leverett",
        "preset=rotating-wave cells=24",
        "model=euler domain=(0,2pi),(0,2pi) initial=0 source=100sin(x)*sin(2y)+100cos(y) cells=16 end_time=0.5",
        "model=conservation-law flux=-2e-3*u*exp(-0.45u) domain=0,4 boundary=wall initial=3.5 end_time=600",
    ] {
        assert_eq!(finish(keys).warnings(), [""; 0], "{keys}");
    }
    assert!(warns_of(&finish("preset=buckley-leverett cfl=4"), "held to CFL"));
}

#[test]
fn a_solution_that_starts_from_zero_is_judged_against_its_boundary_value() {
    let still = "domain=0,1 flux=0.66u+0.3u^3 boundary=(fixed,open) initial=0 boundary_value=0.81(x>0.5) diffusion=0.005";
    assert!(assert_right(&format!("{LAW} {still} exact=0"), 1e-10).steps() < 1000);
    let entering = "domain=0,1 flux=-0.87u-0.3u^3 boundary=open initial=0 inflow=x>0.5 diffusion=0.001 source=1-0.4u/(u+0.05)";
    let [automatic, short] =
        ["auto", "0.1"].map(|cfl| finish(&format!("{LAW} {entering} end_time=0.2 cfl={cfl}")));
    assert!(automatic.distance(&short).unwrap().l2 < 0.01);
}
