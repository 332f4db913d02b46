//! `eldg converge` and `eldg sweep`, and the studies behind them.

use eldg::Scenario;
use eldg::study::Study;

use crate::{Folder, assert_near, number};

#[test]
fn convergence_gives_orders_and_the_papers_values_only_for_the_papers_problem() {
    let folder = Folder::new();
    let line = "converge advection --scheme rkdg --cfl 0.18 --cells 80,40,40,50";
    let report = folder.json(line);
    let rows = report["rows"].as_array().unwrap();
    assert_eq!(rows.iter().map(|row| number(&row["cells"])).collect::<Vec<_>>(), [40.0, 50.0, 80.0]);
    assert!(report["reference"] == "exact" && rows[0]["orders"].is_null());
    assert_near(&rows[2]["orders"]["l1"], 3.0, 0.01);
    assert!(rows[0]["paper"]["l1"] == 9.28e-6 && rows[1]["paper"]["l1"].is_null());

    let (table, _) = folder.expect(0, line);
    assert!(table.contains("9.28e-6") && table.contains("3.00") && table.contains("CFL 0.18"), "{table}");
    for change in ["--end-time 1", "--set parameters.c=0.5", "--degree 0"] {
        assert!(folder.json(&format!("{line} {change}"))["rows"][0]["paper"]["l1"].is_null(), "{change}");
    }
}

#[test]
fn with_no_exact_solution_a_study_finds_its_own_reference() {
    let folder = Folder::new();
    let traced = folder.json("converge compression --set initial=2+cos(x) --cfl 0.2 --cells 40,80");
    assert_eq!(traced["reference"], "traced");
    assert_near(&traced["rows"][1]["orders"]["l1"], 3.0, 0.05);

    let finer = folder.json("converge kelvin-helmholtz --end-time 1 --cfl 0.5 --cells 8,16");
    assert!(finer["reference"] == "finer-mesh" && finer["reference_value"] == 32.0);
    assert_near(&finer["rows"][1]["orders"]["l1"], 3.0, 0.1);

    let smaller = folder.json("sweep landau-strong --set integrator=cf2 --cells 32 --end-time 1 --cfl 2.5,5");
    assert!(smaller["reference"] == "smaller-step" && smaller["reference_value"] == 0.5);
    assert_near(&smaller["rows"][1]["orders"]["l1"], 2.0, 0.15);
}

#[test]
fn on_compression_the_error_grows_as_the_cube_of_the_cfl_number() {
    for (cells, limit) in [(80, 3.5), (160, 5.0), (320, 7.0)] {
        let report = Folder::new().json(&format!("sweep compression --cells {cells} --cfl 2,{limit}"));
        assert_near(&report["rows"][1]["orders"]["linf"], 3.0, 0.1);
    }
}

#[test]
fn instability_is_a_finding_of_a_sweep_but_a_failure_of_convergence() {
    let folder = Folder::new();
    let (table, messages) = folder.expect(0, "sweep advection --scheme rkdg --cfl 0.15,1");
    let rows: Vec<_> = table.lines().collect();
    assert!(!rows[1].contains("unstable") && rows[2].contains("unstable"), "{table}");
    assert!(
        table.contains("stability limit is CFL 0.2") && messages.contains("cfl 1: "),
        "{table}{messages}"
    );
    folder.expect(3, "converge advection --scheme rkdg --cfl 1 --cells 40,80");
}

#[test]
fn a_bad_list_is_refused_before_any_run() {
    let folder = Folder::new();
    folder.refuses("converge swirl --cells 2048,0", "cells");
    folder.refuses("converge swirl --cells 20,,40", "cells");
    folder.refuses("converge swirl --cells 20x40", "one count");
    folder.refuses("converge landau-strong --cells 2048", "reference run with cells = 4096");
    folder.refuses("sweep swirl --cfl 1,auto", "numbers");
    folder.refuses("sweep swirl", "--cfl");
}

#[test]
fn a_study_advances_in_small_steps_with_rising_progress() {
    let scenario = Scenario::preset("advection").unwrap().with("cfl", "1").unwrap();
    let mut study = Study::convergence(&scenario, &[20, 40]).unwrap();
    while !study.is_finished() {
        let before = study.progress();
        study.advance().unwrap();
        assert!((-1e-12..0.05).contains(&(study.progress() - before)));
    }
    assert_eq!((study.progress(), study.report().rows.len()), (1.0, 2));
}
