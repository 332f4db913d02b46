use eldg::Scenario;

use crate::*;

fn every_preset_is_stable(cells: usize) {
    for (preset, _) in Scenario::presets() {
        for degree in 0..4 {
            let keys = format!("preset={preset} cells={cells} degree={degree} cfl=auto");
            let simulation = finish(&keys);
            println!("{keys}: {} steps {:?}", simulation.steps(), simulation.warnings());
            let growth = simulation.diagnostics().l2 / start(&keys).diagnostics().l2;
            // What flows in or is made raises the norm, so these are held to the largest value that it can reach.
            let peak = match preset {
                "signal" | "reacting-front" | "buckley-leverett" => Some(1.0),
                "chimney" | "smith-hutton" => Some(2.0),
                "exchanger" | "convection" | "cylinder" => Some(1.0),
                "bubble" | "turing" => Some(1.5),
                "oxygen-sag" => Some(9.0),
                _ => None,
            };
            let Diagnostics { min, max, .. } = simulation.fields().last().unwrap().diagnostics();
            match peak {
                Some(peak) => assert!(max.max(-min) < 1.1 * peak, "{keys}: {min} to {max}"),
                None => assert!(growth < 1.005 || preset == "compression", "{keys}: L2 grew {growth} times"),
            }
        }
    }
}

#[test]
fn every_preset_is_stable_at_every_degree() {
    every_preset_is_stable(32);
}

#[test]
#[ignore = "takes several minutes"]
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
