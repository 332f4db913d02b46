//! Walks the table of keys, so that a new key with a formula cannot escape the check against the mesh.

use crate::problem::scenario::key_names;
use crate::{Scenario, Simulation};

const SQUARE: &str = "domain=(0,1),(0,1)&cells=6&end_time=0.02&initial=1";
const STRIP: &str = "(abs(y-0.4321)<1e-9)";

enum Expected {
    Warning,
    /// The key does not change the true solution, which is the constant 1.
    RightAnswer,
}

/// For each key that takes a formula in x: the keys that it needs, and a value with a feature far narrower than a cell.
const CASES: &[(&str, &str, &str, Expected)] = &[
    ("shape", "diffusion=1", "not STRIP", Expected::Warning),
    ("definitions", "source=q", r#"{"q":"STRIP"}"#, Expected::Warning),
    ("velocity", "boundary=open", "1+STRIP,0", Expected::Warning),
    ("diffusion", "boundary=wall", "1-0.999STRIP", Expected::Warning),
    ("source", "boundary=wall", "-u*STRIP", Expected::Warning),
    ("boundary_value", "boundary=fixed&diffusion=1", "STRIP", Expected::Warning),
    ("boundary_flux", "boundary=wall&diffusion=1", "STRIP", Expected::Warning),
    ("initial", "diffusion=1", "1+STRIP", Expected::Warning),
    ("exact", "diffusion=1", "1+STRIP", Expected::Warning),
    ("fields", "diffusion=1", r#"{"w":{"initial":"0","source":"STRIP"}}"#, Expected::Warning),
    ("cell_size", "boundary=wall&diffusion=1", "0.2-0.1STRIP", Expected::RightAnswer),
    ("mesh_velocity", "velocity=1,0", "1+STRIP,0", Expected::RightAnswer),
];

/// Later keys replace earlier ones.
fn scenario(keys: &str) -> Result<Scenario, crate::Error> {
    let pairs: std::collections::BTreeMap<_, _> =
        keys.split('&').filter_map(|pair| pair.split_once('=')).collect();
    Scenario::from_link(&pairs.iter().map(|(key, text)| format!("{key}={text}&")).collect::<String>())
}

#[test]
fn each_formula_key_with_a_narrow_feature_is_right_or_warns_on_both_meshes() {
    for (key, needs, value, expected) in CASES {
        let meshes: &[&str] = match *key {
            "cell_size" => &["shape=1"],
            "mesh_velocity" => &[""],
            _ => &["", "shape=1"],
        };
        for mesh in meshes {
            let keys = format!("{SQUARE}&{mesh}&{needs}&{key}={}", value.replace("STRIP", STRIP));
            let mut run = Simulation::new(&scenario(&keys).expect(&keys)).expect(&keys);
            let named = if *key == "definitions" { "source" } else { key };
            let warning = run.warnings().iter().find(|warning| warning.contains(&format!("(`{named}")));
            match expected {
                Expected::Warning => {
                    assert!(warning.is_some_and(|own| own.contains("y = 0.4321")), "{keys}: {warning:?}")
                }
                Expected::RightAnswer => {
                    run.run().expect(&keys);
                    let found = run.diagnostics();
                    assert!((found.min - 1.0).abs().max((found.max - 1.0).abs()) < 1e-9, "{keys}: {found:?}");
                }
            }
        }
    }
}

#[test]
fn no_other_key_takes_a_formula_of_place() {
    let is_text = |key: &str| ["title", "note"].contains(&key);
    for key in key_names().filter(|key| !is_text(key) && CASES.iter().all(|case| case.0 != *key)) {
        for problem in
            ["diffusion=1", "diffusion=1&shape=1", "model=conservation-law&flux=u,u", "model=euler"]
        {
            for value in ["1+x", "1+x,1+y"] {
                let keys = format!("{SQUARE}&{problem}&{key}={value}");
                assert!(scenario(&keys).is_err(), "{key} takes a formula, so it needs a case");
            }
        }
    }
}
