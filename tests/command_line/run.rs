//! `eldg presets` and `eldg run`: sources, flags, the summary and the exit status.

use serde_json::Value;

use crate::{Folder, assert_near, number};

#[test]
fn the_summary_has_the_known_steps_and_error() {
    let summary = Folder::new().json("run swirl --cells 64 --degree 3 --cfl 3");
    assert_eq!((&summary["steps"], &summary["time"]), (&32.into(), &1.5.into()));
    assert_near(&summary["errors"]["linf"], 1.87e-4, 0.03);
    assert_near(&summary["max"], 0.3 * std::f64::consts::PI, 0.01);
    assert!(number(&summary["mass_drift"]).abs() < 1e-13 && number(&summary["min"]).abs() < 1e-3);
    assert!(number(&summary["seconds"]) > 0.0);
    assert_eq!(summary["warnings"], Value::Array(Vec::new()));
}

#[test]
fn a_preset_its_file_and_its_link_are_one_run_on_any_number_of_threads() {
    let folder = Folder::new();
    let (list, _) = folder.expect(0, "presets");
    assert!(list.lines().any(|line| line.starts_with("swirl ")), "{list}");
    folder.write("mine.json", folder.expect(0, "presets swirl").0);

    let expected = folder.json("run swirl --cells 24 --cfl 0.5 --threads 1")["errors"].clone();
    assert!(number(&expected["l1"]) > 0.0);
    for line in [
        "run mine.json --cells 24 --cfl 0,5 --threads 3",
        "run https://example.org/lab/#preset=swirl&cells=24&cfl=0.5",
        "run preset=swirl&cells=99 --set cells=24 --set cfl=1/2",
    ] {
        assert_eq!(folder.json(line)["errors"], expected, "{line}");
    }
}

#[test]
fn the_true_error_is_traced_when_asked_for_or_when_the_exact_solution_lapses() {
    let folder = Folder::new();
    let halfway = folder.json("run swirl --cells 32 --end-time 0.75");
    assert!(number(&halfway["errors"]["l1"]) < 2e-3);

    let exact = folder.json("run compression");
    assert!(folder.json("run compression --set exact=")["errors"].is_null());
    let traced = folder.json("run compression --set exact= --true-error");
    assert_near(&traced["errors"]["l1"], number(&exact["errors"]["l1"]), 1e-3);

    let unknown = folder.json("run kelvin-helmholtz --cells 8 --end-time 1 --true-error");
    assert!(unknown["errors"].is_null() && unknown["warnings"].to_string().contains("no true solution"));
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let folder = Folder::new();
    folder.write("cut.json", r#"{"preset": "swirl", "#);
    folder.write("cut.npz", "PK\u{3}\u{4}");
    folder.write("huge.json", vec![b' '; 3 << 20]);
    for (line, cause) in [
        ("run swril", "swirl"),
        ("run missing.json", "missing.json"),
        ("run .", "directory"),
        ("run cut.json", "cut.json"),
        ("run cut.npz", "cut.npz"),
        ("run huge.json", "1 MB"),
        ("run swirl --cells 0", "cells"),
        ("run swirl --cells 1,000", "ambiguous"),
        ("run swirl --cells 2049", "2048"),
        ("run swirl --cfl -1", "cfl"),
        ("run swirl --degree 4", "degree"),
        ("run swirl --end-time nan", "end_time"),
        ("run swirl --threads 0", "--threads"),
        ("run swirl --set limiter", "KEY=VALUE"),
        ("run swirl --set limitter=none", "limiter"),
        ("run swirl --set initial=sin(x", "column"),
    ] {
        folder.refuses(line, cause);
    }
}

#[test]
fn an_unstable_run_says_why_and_keeps_its_last_good_state() {
    let folder = Folder::new();
    let line = "run rotation --scheme rkdg --cells 20 --cfl 1 --history h.csv --output last.npz --json";
    let (printed, messages) = folder.expect(3, line);
    assert!(messages.contains("unstable") && messages.contains("CFL"), "{messages}");

    let summary: Value = serde_json::from_str(&printed).unwrap();
    let (_, rows) = folder.table("h.csv");
    assert_eq!(rows.len() as f64, number(&summary["steps"]) + 1.0);
    let saved = eldg::Simulation::load(&folder.read("last.npz")).unwrap();
    assert_eq!([saved.time(), rows.last().unwrap()[0]], [number(&summary["time"]); 2]);
    assert!(summary["unstable"].is_string() && saved.diagnostics().max.is_finite());
}

#[test]
fn a_closed_pipe_is_no_failure_and_loses_no_file() {
    let folder = Folder::new();
    for line in
        ["presets", "run advection --output u.csv", "converge advection --cells 4,8", "reproduce advection"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let status =
            folder.command(line).stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert_eq!(status.code(), Some(0), "{line}");
    }
    assert_eq!(folder.names(), ["u.csv"]);
}

#[test]
fn a_check_adds_its_estimates_and_a_withheld_error_gives_its_reason() {
    let folder = Folder::new();
    let summary = folder.json("run compression --check");
    let estimate = number(&summary["check"]["time_error"]) + number(&summary["check"]["space_error"]);
    assert_near(&summary["errors"]["l2"], estimate, 0.3);
    assert!(folder.json("run compression").get("check").is_none());
    assert!(
        folder
            .expect(0, "run kelvin-helmholtz --cells 8 --end-time 5 --check")
            .0
            .contains("space error leads")
    );

    let jump = folder.json("run compression --set velocity=1+(1<x<2) --true-error");
    assert!(
        jump["errors"].is_null() && jump["warnings"].to_string().contains("the velocity jumps near x = 1,"),
        "{jump}"
    );
}
