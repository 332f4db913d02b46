use eldg::Error;

use crate::*;

/// The run ends, with no error as large as a tenth of the bell's height.
fn is_stable(keys: &str) -> bool {
    let mut simulation = start(keys);
    simulation.run().is_ok() && simulation.diagnostics().errors.unwrap().linf < 0.1
}

#[test]
fn the_largest_stable_cfl_on_rotation_is_the_papers() {
    for (cells, stable, paper) in [(40, 8.0, 9.0), (80, 12.0, 13.0), (160, 17.0, 18.0)] {
        let keys = format!("preset=rotation cells={cells}");
        assert!(is_stable(&format!("{keys} cfl={stable}")));
        assert!(!is_stable(&format!("{keys} cfl={}", 1.2 * paper)));
        assert!(is_stable(&format!("{keys} cfl={} scheme=sldg-qc", 1.5 * paper)));
    }
}

#[test]
fn an_unstable_run_keeps_its_last_good_state_and_names_a_cfl_that_works() {
    for keys in [
        "preset=rotation cells=40 scheme=rkdg cfl=1",
        "preset=rotation cells=40 cfl=14",
        "preset=rotation cells=40 follow=0.5 cfl=3",
        "preset=compression scheme=rkdg cfl=1",
        "preset=landau-strong cells=24 scheme=rkdg cfl=1 end_time=5",
    ] {
        let mut simulation = start(keys);
        let error = simulation.run().unwrap_err();
        let Error::Unstable { time, stable_cfl, .. } = error else { panic!("{error}") };
        assert!(error.to_string().contains("beyond the limit"), "{error}");
        let kept = simulation.diagnostics();
        assert!(kept.time == time && kept.max < 3.0 && kept.min > -1.5, "{keys}: {kept:?}");
        assert_eq!((simulation.step(), simulation.diagnostics()), (Err(error), kept));
        finish(&format!("{} cfl={stable_cfl}", keys.replace("cfl=", "view.cfl=")));
    }
}

#[test]
fn growth_too_slow_to_stop_the_run_is_still_reported() {
    assert!(warns_of(&finish("preset=advection-perturbed cells=80 end_time=100 cfl=4"), "L2 norm had grown"));
    assert!(finish("preset=advection-perturbed cells=80 end_time=100 cfl=2.5").warnings().is_empty());
}

#[test]
fn a_flow_that_gathers_all_mass_in_a_point_is_not_called_unstable() {
    for cells in [32, 33] {
        for degree in 1..4 {
            let simulation = finish(&format!("preset=compression end_time=30 cells={cells} degree={degree}"));
            assert!(simulation.diagnostics().max > 30.0);
        }
    }
}

#[test]
fn the_predicted_limit_rises_with_follow_and_as_the_root_of_the_cell_count() {
    let limit = |more: &str| start(&format!("preset=rotation scheme=eldg-st1 {more}")).stable_cfl().unwrap();
    assert_within("RKDG", limit("follow=0"), 0.209, 1e-9);
    assert_within("half way", limit("follow=0.5"), 0.418, 0.02);
    assert_within("refinement", limit("cells=160") / limit("cells=40"), 2.0, 0.05);
    assert_eq!(start("preset=rotation scheme=sldg").stable_cfl(), None);
}

#[test]
fn a_step_that_tangles_is_cut_and_later_ones_grow_back() {
    let keys =
        r#"domain=[[0,"2*pi"]] velocity=1+6*sin(x)*exp(-t^2)*(t<4) initial=1 cells=64 cfl=40 end_time=20"#;
    assert!(warns_of(&finish(keys), "was cut"));
    let rows = history(keys);
    assert!(rows[1].cfl < 20.0 && rows[1].cut_steps == 1);
    assert_within("the CFL number at the end", rows[rows.len() - 2].cfl, 40.0, 1e-9);
}
