//! The two coarsest meshes of every series in the paper's tables.

use eldg::study::paper::Series;

use crate::{Folder, number};

fn holds(preset: &str, entries: usize) {
    let results = Folder::new().json(&format!("reproduce --quick --threads 1 {preset}"));
    let mut seen = 0;
    for result in results.as_array().unwrap() {
        for entry in result["entries"].as_array().unwrap() {
            let error = number(&entry["error"]);
            assert!(error <= 1.25 * number(&entry["paper"]), "{}: {entry}", result["series"]);
            // An error far below the paper's would mean that another problem was solved.
            assert!(error >= 0.3 * number(&entry["paper"]), "{}: {entry}", result["series"]);
            if let Some(recorded) = entry["independent"].as_f64() {
                assert!((error / recorded - 1.0).abs() < 0.05, "{}: {entry}", result["series"]);
            }
            seen += 1;
        }
    }
    assert_eq!(seen, entries);
}

#[test]
fn advection() {
    holds("advection advection-perturbed", 12);
}

#[test]
fn compression() {
    holds("compression", 16);
}

#[test]
fn rotation() {
    holds("rotation", 16);
}

#[test]
fn swirl() {
    holds("swirl", 16);
}

#[test]
fn landau_reversal() {
    holds("landau-reversal", 8);
}

#[test]
fn guiding_stationary() {
    holds("guiding-stationary", 16);
}

#[test]
fn the_table_prints_ratios_and_orders() {
    let (printed, messages) = Folder::new().expect(0, "reproduce advection");
    let expected = "advection, P1 rkdg, CFL 0.3\n\
        cells  norm     eldg  order    paper  order  ratio\n   \
        40    l1  1.15e-3         1.15e-3          1.00\n   \
        80    l1  2.85e-4   2.01  2.85e-4   2.01   1.00\n";
    assert!(printed.starts_with(expected), "{printed}");
    assert!(messages.contains("1/4") && messages.contains("all 16 errors"), "{messages}");
    Folder::new().refuses("reproduce two-stream", "no table for two-stream");
}

#[test]
fn an_error_past_the_tolerance_or_an_unstable_run_is_a_miss() {
    let series = &Series::all()[0];
    let mut study = series.study(3).unwrap();
    while !study.is_finished() {
        study.advance().unwrap();
    }
    let mut report = study.report().clone();
    report.rows[1].errors.as_mut().unwrap().l1 *= 1.26;
    report.rows[2].errors = None;
    let passed: Vec<_> = series.compare(&report).iter().map(|entry| entry.passed).collect();
    assert_eq!(passed, [true, false, false]);
}

#[test]
fn on_rotation_eldg_is_stable_up_to_the_papers_limit_and_sldg_beyond_it() {
    for (cells, limit) in [(40, 9.0), (80, 13.0), (160, 18.0)] {
        let sweep = |scheme: &str, cfl: String| {
            Folder::new().json(&format!("sweep rotation --scheme {scheme} --cells {cells} --cfl {cfl}"))["rows"].take()
        };
        let eldg = sweep("eldg-st1", format!("{},{}", 0.9 * limit, 1.2 * limit));
        assert!(number(&eldg[0]["errors"]["linf"]) < 0.06 && eldg[1]["unstable"].is_string(), "{eldg}");
        let sldg = sweep("sldg-qc", (2.0 * limit).to_string());
        assert!(number(&sldg[0]["errors"]["linf"]) < 0.1, "{sldg}");
    }
}
