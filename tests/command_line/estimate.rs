//! The estimate of `eldg run`, `--no-check` and `--accuracy`.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::{Folder, assert_near, number};

#[test]
fn every_run_is_estimated_unless_told_not_to_be() {
    let folder = Folder::new();
    let summary = folder.json("run compression");
    assert_near(&summary["estimated_error"], number(&summary["errors"]["l2"]), 0.5);
    assert!(folder.expect(0, "run compression").0.contains("%, mostly from the"));

    let unchecked = folder.json("run compression --no-check");
    assert!(unchecked["estimated_error"].is_null() && unchecked["errors"] == summary["errors"]);
    assert!(!folder.expect(0, "run compression --no-check").0.contains("estimate"));
    folder.refuses("run compression --no-check --check", "--check");
}

#[test]
fn a_large_or_unconfirmed_estimate_is_a_warning() {
    let folder = Folder::new();
    let coarse = folder.json("run advection --cells 4 --degree 0");
    assert!(coarse["warnings"].to_string().contains("the estimated error is large"), "{coarse}");
    let doubtful = folder.json("run advection --scheme rkdg --cfl 0.3 --end-time 1");
    assert!(doubtful["estimated_error"].is_null(), "{doubtful}");
    assert!(doubtful["warnings"].to_string().contains("not confirmed"), "{doubtful}");
}

#[test]
fn the_accuracy_asked_for_is_reached_by_cells_or_by_steps() {
    let folder = Folder::new();
    for (problem, deviation, accuracy) in [
        ("advection", 0.707, 1e-7),
        ("compression --cells 320 --cfl 30", 0.737, 1e-6),
        ("square-wave", 0.4, 0.05),
        ("taylor-green --cells 8 --end-time 1", 0.9, 1e-3),
    ] {
        let summary = folder.json(&format!("run {problem} --accuracy {accuracy} --output last.npz"));
        let ratio = number(&summary["errors"]["l2"]) / (deviation * accuracy);
        assert!(
            summary["accuracy"]["reached"] == true && (0.05..1.5).contains(&ratio),
            "{problem}: {summary}"
        );
        assert_eq!(folder.json("run last.npz --no-check")["errors"], summary["errors"], "{problem}");
    }
}

#[test]
fn an_accuracy_that_is_out_of_reach_says_why() {
    let folder = Folder::new();
    let summary = folder.json("run square-wave --accuracy 1e-9");
    assert_eq!(summary["accuracy"]["reached"], false);
    assert!(summary["warnings"].to_string().contains("would take too long"), "{summary}");
    for accuracy in ["0", "-1", "2", "nan", "fine"] {
        folder.refuses(&format!("run advection --accuracy {accuracy}"), "between 0 and 1");
    }
}

#[test]
fn results_and_files_do_not_wait_for_the_estimate() {
    let folder = Folder::new();
    // The thorough estimate takes ten times as long as the run, so the command is stopped long before its end.
    let mut command = folder.command("run turing --check --output last.csv");
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.any(|line| line.starts_with("mass drift")));
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(!lines.any(|line| line.starts_with("estimate")));
    assert!(!folder.table("last.csv").1.is_empty());
}
