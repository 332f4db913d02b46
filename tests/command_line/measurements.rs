//! `--measure`, `--derived`, and studies over any key.

use crate::{Folder, assert_near, number};

#[test]
fn five_long_steps_give_a_smooth_curve() {
    let folder = Folder::new();
    let run = "run preset=advection&cfl=8&end_time=2pi&cells=40 --no-check";
    let measured =
        folder.json(&format!("{run} --set probes.start=0 --set integrals.square=u^2 --measure m.csv"));
    let (header, rows) = folder.table("m.csv");
    assert_eq!((header.as_str(), rows.len()), ("time,probes.start.u,integrals.square", 201));
    assert!(rows.iter().all(|row| (row[1] + row[0].sin()).abs() < 1e-3));
    assert_near(&measured["integrals"]["square"], std::f64::consts::PI, 1e-5);
    assert_eq!((number(&measured["steps"]), &measured["errors"]), (5.0, &folder.json(run)["errors"]));
}

#[test]
fn names_stay_text() {
    let folder = Folder::new();
    folder.write("s.json", r#"{"preset": "advection", "probes": {"=1+1, \"a\"": 1}}"#);
    folder.expect(0, "run s.json --measure m.csv --frames 2");
    assert_eq!(folder.table("m.csv").0, r#"time,"probes.=1+1, ""a"".u""#);
}

#[test]
fn derived_fields_are_written_only_when_asked_for() {
    let folder = Folder::new();
    for (flag, columns) in [("", "x,y,value"), ("--derived", "x,y,value,vx,vy,stream_function")] {
        folder
            .expect(0, &format!("run taylor-green --cells 4 --end-time 0 --no-check --output f.csv {flag}"));
        assert_eq!(folder.table("f.csv").0, columns);
    }
}

#[test]
fn a_sweep_over_a_parameter_lists_each_run() {
    let folder = Folder::new();
    let problem = "domain=0,1&velocity=1&initial=1&source=-k*u&parameters.k=1&end_time=1&probes.p=0.5";
    let (printed, _) = folder.expect(0, &format!("sweep {problem} --over parameters.k=0.5,1,2 --csv"));
    let rows: Vec<Vec<_>> = printed.lines().map(|line| line.split(',').collect()).collect();
    let probe = rows[0].iter().position(|&name| name == "probes.p.u").unwrap();
    assert_eq!((rows.len(), rows[0][0]), (4, "parameters.k"));
    for row in &rows[1..] {
        let [k, value] = [0, probe].map(|column| row[column].parse::<f64>().unwrap());
        assert!((value / (-k).exp() - 1.0).abs() < 1e-3, "{printed}");
    }
    folder.refuses(&format!("sweep {problem} --over parameters.q=1,2"), "parameters.q");
}

#[test]
fn a_sweep_keeps_its_scheme() {
    let folder = Folder::new();
    let runs = folder.json("sweep swirl --cells 12 --over cfl=auto,2");
    let curved = folder.json("run swirl --cells 12 --cfl 2 --scheme eldg-curved --no-check");
    assert_eq!(runs["rows"][1]["errors"], curved["errors"]);
    assert!(curved["errors"].is_object());
}

#[test]
fn converge_reports_every_field() {
    let (printed, _) = Folder::new().expect(0, "converge exchanger --cells 8,16 --end-time 0.5 --csv");
    assert!(printed.contains("hot") && printed.contains("cold"), "{printed}");
}
