//! `eldg-curved`: long steps at full order.

use crate::*;

const CURVED: &str = "scheme=eldg-curved";

#[test]
fn eight_steps_of_swirl_have_only_the_error_of_the_mesh() {
    let run = finish(&format!("preset=swirl cells=160 cfl=30 {CURVED}"));
    assert_eq!((run.steps(), run.diagnostics().cut_steps), (8, 0));
    assert!(run.true_errors().unwrap().l1 < 6.5e-7);
    assert!(run.diagnostics().mass_drift.abs() < 1e-14);
}

/// The flow compresses and does not unwind, so no errors cancel.
#[test]
fn the_order_is_full_at_a_cfl_number_where_straight_paths_have_lost_it() {
    let line = r#"domain=[[0,"2*pi"]] velocity=1+sin(x-2t)/2 initial=exp(cos(x)) end_time=4"#;
    let plane = r#"domain=[[0,"2*pi"],[0,"2*pi"]] initial=exp(cos(x)+sin(y)) end_time=2
        velocity=["1+sin(y-t)/2+cos(x)/4","cos(x+t)/2"]"#;
    for (problem, cells) in [(line, 40), (plane, 24)] {
        for degree in 1..4 {
            let keys = format!("{problem} degree={degree} cfl=8");
            let curved = order(&format!("{keys} {CURVED}"), cells);
            assert_at_least(&keys, curved, f64::from(degree) + 0.8);
            let l1 = |scheme: &str| {
                let mut run = start(&format!("{keys} cells={} {scheme}", 2 * cells));
                run.run().map_or(f64::INFINITY, |()| run.true_errors().unwrap().l1)
            };
            assert_at_least("gain over ST2", l1("scheme=eldg-st2") / l1(CURVED), 3.0);
        }
    }
}

#[test]
fn cells_may_turn_by_more_than_a_right_angle_in_a_step() {
    let keys = format!("preset=rotation cells=40 {CURVED}");
    let [short, long] = [10, 84].map(|cfl| finish(&format!("{keys} cfl={cfl}")));
    assert_eq!((long.steps(), long.diagnostics().cut_steps), (3, 0));
    assert!(long.true_errors().unwrap().l1 < 3.0 * short.true_errors().unwrap().l1);
    assert!(long.diagnostics().mass_balance.abs() < 1e-14);
}

#[test]
fn a_step_whose_cells_tangle_is_cut() {
    let run = finish(&format!("preset=compression end_time=4 cfl=1000 {CURVED}"));
    assert!(run.diagnostics().cut_steps > 0 && warns_of(&run, "tangled"));
    assert!(run.diagnostics().mass_drift.abs() < 1e-14);
}

#[test]
fn the_nonlinear_models_keep_their_order() {
    for keys in ["preset=guiding-stationary cfl=3", "preset=landau-reversal cfl=1"] {
        assert_at_least(keys, order(&format!("{keys} {CURVED}"), 32), 2.7);
    }
}

#[test]
fn a_moment_within_a_step_errs_by_at_most_twice_the_steps_around_it() {
    for keys in [
        "preset=swirl cells=32",
        "preset=rotation cells=32 degree=3",
        "preset=compression",
        "domain=0,1 boundary=open velocity=1+x/2 inflow=sin(6t) initial=sin(-12ln(1+x/2))/(1+x/2) end_time=3",
    ] {
        let mut run = start(keys);
        for _ in 0..4 {
            let before = run.clone();
            run.step().unwrap();
            let larger = before.true_errors().unwrap().l2.max(run.true_errors().unwrap().l2);
            for fraction in [0.1, 0.5, 0.9] {
                let moment = before.moment(before.time() + fraction * (run.time() - before.time())).unwrap();
                assert_at_least(keys, larger / moment.true_errors().unwrap().l2, 0.5);
            }
        }
    }
}

#[test]
fn it_is_the_default_only_with_automatic_steps_in_a_smooth_flow() {
    let swirl = eldg::Scenario::preset("swirl").unwrap();
    let file = eldg::Scenario::from_json(&swirl.to_json()).unwrap();
    for (changes, scheme) in [
        (&[][..], "eldg-curved"),
        (&[("cfl", "3")], "eldg-st1"),
        (&[("follow", "0.5")], "eldg-st1"),
        (&[("velocity", "if(y<0,1,2),0")], "eldg-st1"),
        (&[("scheme", "eldg-st1")], "eldg-st1"),
        (&[("scheme", "eldg-curved"), ("cfl", "3")], "eldg-curved"),
    ] {
        for scenario in [&swirl, &file].map(|scenario| scenario.with_all(changes).unwrap()) {
            let linked = eldg::Scenario::from_link(&scenario.to_link()).unwrap();
            assert_eq!([scenario.scheme_name(), linked.scheme_name()], [scheme; 2], "{changes:?}");
        }
    }
    assert_eq!(swirl.with("cfl", "3").unwrap().to_link(), "eldg=1&preset=swirl&cfl=3&done");
}
