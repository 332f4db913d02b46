use eldg::Scenario;

use crate::*;

/// What stability bounds in one field at the end of a run.
enum Bound {
    /// The L2 norm over its initial value.
    Growth(f64),
    /// The largest magnitude, for a field whose norm is raised by inflow or by a source.
    Peak(f64),
}

fn bound(preset: &str, field: &str) -> Bound {
    match (preset, field) {
        // The exact solution's ∫ u² grows as cosh t.
        ("compression", _) => Bound::Growth(1_f64.cosh().sqrt()),
        ("signal" | "reacting-front" | "buckley-leverett" | "exchanger" | "cylinder", _) => Bound::Peak(1.0),
        ("chimney" | "smith-hutton", _) => Bound::Peak(2.0),
        ("oxygen-sag", "waste") => Bound::Peak(10.0),
        ("oxygen-sag", _) => Bound::Peak(9.0),
        ("convection", "T") | ("spots", _) => Bound::Peak(1.0),
        ("bubble" | "turing", "b") => Bound::Peak(1.5),
        // Theory bounds none of these three, so they are held near their measured peaks.
        ("convection", _) => Bound::Peak(285.0),
        ("bubble", _) => Bound::Peak(14.0),
        ("turing", _) => Bound::Peak(3.1),
        // A system's norms have no bound, so these are the peaks of its true solution.
        ("sound" | "dam-break", _) => Bound::Peak(1.0),
        ("beach", _) => Bound::Peak(1.2),
        ("sod", _) => Bound::Peak(2.5),
        ("quadrants", _) => Bound::Peak(5.0),
        ("shu-osher", _) => Bound::Peak(43.0),
        _ => Bound::Growth(1.0),
    }
}

fn every_preset_is_stable(cells: usize) {
    for (preset, _) in Scenario::presets() {
        for degree in 0..4 {
            let keys = format!("preset={preset} cells={cells} degree={degree} cfl=auto");
            let mut simulation = start(&keys);
            let initial: Vec<_> = simulation.fields().map(|field| field.diagnostics().l2).collect();
            simulation.run().unwrap_or_else(|error| panic!("{keys}: {error}"));
            println!("{keys}: {} steps {:?}", simulation.steps(), simulation.warnings());
            for (field, initial) in simulation.fields().zip(initial) {
                let (name, Diagnostics { min, max, l2, .. }) = (field.name(), field.diagnostics());
                match bound(preset, name) {
                    Bound::Peak(peak) => {
                        assert!(max.max(-min) < 1.1 * peak, "{keys}: {name} is {min} to {max}")
                    }
                    Bound::Growth(limit) => {
                        let growth = l2 / initial;
                        assert!(growth < 1.005 * limit, "{keys}: the L2 norm of {name} grew {growth} times");
                    }
                }
            }
        }
    }
}

#[test]
fn every_preset_is_stable_at_every_degree() {
    every_preset_is_stable(32);
}

#[test]
#[ignore = "slow: `make test-slow` runs it"]
fn every_preset_is_stable_on_finer_meshes() {
    every_preset_is_stable(64);
    every_preset_is_stable(128);
}

#[test]
fn auto_takes_an_eighth_of_rkdgs_steps_for_its_accuracy() {
    for preset in ["rotation", "swirl"] {
        let [eldg, rkdg] = ["eldg-st1", "rkdg"]
            .map(|scheme| finish(&format!("preset={preset} cells=80 scheme={scheme}")).diagnostics());
        assert_at_least("RKDG's steps over ELDG's", rkdg.steps as f64 / eldg.steps as f64, 8.0);
        assert_at_least(
            "RKDG's error over ELDG's",
            rkdg.errors.unwrap().l1 / eldg.errors.unwrap().l1,
            1.0 / 1.5,
        );
    }
}

#[test]
fn the_time_error_does_not_swamp_the_space_error() {
    for keys in [
        "preset=compression cells=80",
        "preset=guiding-stationary cells=32",
        "preset=landau-reversal cells=48",
    ] {
        for degree in 1..4 {
            let [automatic, short] =
                ["auto", "0.3"].map(|cfl| errors(&format!("{keys} degree={degree} cfl={cfl}")).l1);
            assert_at_least(&format!("{keys} P{degree}"), short / automatic, 0.5);
        }
    }
}

#[test]
fn velocities_that_vanish_give_right_answers() {
    for scheme in ["eldg-st1", "eldg-st2", "rkdg", "sldg"] {
        for (velocity, shift) in
            [("0", "0"), ("sin(t)", "(1-cos(t))"), ("sin(8*pi*t)", "(1-cos(8*pi*t))/(8*pi)")]
        {
            let line =
                format!(r#"domain=[[0,"2*pi"]] velocity={velocity} initial=sin(x) exact=sin(x-{shift})"#);
            let plane = format!(
                r#"domain=[[0,"2*pi"],[0,1]] cells=[64,2] velocity=["{velocity}",0] initial=sin(x) exact=sin(x-{shift})"#
            );
            for keys in [line, plane] {
                let error = errors(&format!("{keys} scheme={scheme} end_time=4")).linf;
                assert!(error < 5e-5, "{scheme}, {keys}: {error:e}");
            }
        }
    }
}

#[test]
fn a_short_gust_is_neither_stepped_over_nor_traced_over() {
    let gust = "domain=[[0,1]] initial=sin(2*pi*x) velocity=100*(abs(t-0.503)<0.001)*cos(500*pi*(t-0.503))^4";
    let simulation = finish(gust);
    assert_within(
        "the crest's height where it should be",
        simulation.sample(&[0.25 + 0.075], &[])[0],
        1.0,
        1e-4,
    );
    assert!(simulation.true_errors().unwrap().linf < 1e-3);
}

#[test]
fn waves_do_not_grow_over_many_periods_of_a_flow() {
    for cells in [2, 6, 24] {
        for degree in 1..4 {
            let keys = format!(
                r#"domain=[[0,"2*pi"]] velocity=sin(t) initial=sin(x) end_time=300 cells={cells} degree={degree}"#
            );
            assert_at_least(&keys, start(&keys).diagnostics().l2 / finish(&keys).diagnostics().l2, 0.99);
        }
    }
}
