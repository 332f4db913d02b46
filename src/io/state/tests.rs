//! Random runs, saved and resumed, and states damaged both before and behind their checksums.

use eldg_formula::testing::seeded;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use serde_json::{Value, json};

use super::{Archive, Record};
use crate::formats::{npy, npz};
use crate::problem::scenario::tests::{damage, damaged, scenarios};
use crate::{Scenario, Simulation};

/// Takes a few steps, which may end in a refusal but must leave a finite solution.
fn exercise(simulation: &mut Simulation) {
    let _stopped = (0..3).try_for_each(|_| simulation.step());
    let diagnostics = simulation.diagnostics();
    assert!(
        [diagnostics.time, diagnostics.mass, diagnostics.min, diagnostics.max]
            .iter()
            .all(|value| value.is_finite())
    );
}

/// A run with much in its record: painted on, and reversed.
fn eventful_run() -> Simulation {
    let mut simulation = Simulation::of_link("preset=landau-strong&cells=4,6&degree=1");
    exercise(&mut simulation);
    simulation.paint(0, [6.0, 0.0], [3.0, 3.0], 0.1);
    simulation.reverse_time().unwrap();
    simulation.step().unwrap();
    simulation
}

/// The state of `simulation` with one array edited, and every checksum right.
fn edited(simulation: &Simulation, name: &str, edit: impl Fn(Vec<u8>) -> Vec<u8>) -> Vec<u8> {
    let mut arrays = simulation.arrays();
    let array = &mut arrays.iter_mut().find(|array| array.0 == name).unwrap().1;
    *array = edit(std::mem::take(array));
    npz::write(&arrays)
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_run_is_refused_or_steps_and_resumes(scenario in scenarios(), cells in [1..8_usize, 1..8]) {
        let Ok(scenario) = scenario.with_value(json!({ "cells": cells[..scenario.axes.len()] })) else { return Ok(()) };
        let Ok(mut simulation) = Simulation::new(&scenario) else { return Ok(()) };
        exercise(&mut simulation);
        let mut resumed = Simulation::load(&simulation.save()).unwrap_or_else(|error| panic!("{}: {error}", scenario.to_link()));
        exercise(&mut simulation);
        exercise(&mut resumed);
        prop_assert!(resumed.save() == simulation.save(), "{}", scenario.to_link());
    }

    #[test]
    fn damage_is_noticed_or_harmless(damages in prop::collection::vec(damage(), 10)) {
        let whole = eventful_run().save();
        for damage in damages {
            prop_assert!(Simulation::load(&damaged(whole.clone(), &damage)).ok().is_none_or(|loaded| loaded.save() == whole));
        }
    }

    #[test]
    fn damage_behind_a_right_checksum_is_survived(which: Index, damage in damage()) {
        let simulation = eventful_run();
        let name = &which.get(&simulation.arrays()).0.clone();
        if let Ok(mut loaded) = Simulation::load(&edited(&simulation, name, |array| damaged(array, &damage))) {
            exercise(&mut loaded);
        }
    }

    #[test]
    fn any_record_of_progress_is_survived(which: Index, value in select(&["0", "-1", "1e-320", "1e308", "18446744073709551615", "null", "false", "[1, 0]"][..])) {
        let simulation = eventful_run();
        let mut record = serde_json::to_value(Record::new(simulation.snapshot().progress, false, super::fingerprint(&simulation.snapshot().coefficients))).unwrap();
        let fields = record.as_object_mut().unwrap().values_mut();
        let mut leaves: Vec<&mut Value> = fields.flat_map(|field| match field {
            Value::Object(inner) => inner.values_mut().collect(),
            _ => vec![field],
        }).collect();
        let index = which.index(leaves.len());
        *leaves[index] = serde_json::from_str(value).unwrap();
        if let Ok(mut loaded) = Simulation::load(&edited(&simulation, "progress", |_| npy::from_text(&record.to_string()))) {
            exercise(&mut loaded);
        }
    }
}

#[test]
fn a_painted_and_reversed_run_resumes() {
    let mut simulation = eventful_run();
    let mut resumed = Simulation::load(&simulation.save()).unwrap();
    simulation.run().unwrap();
    resumed.run().unwrap();
    assert!(resumed.save() == simulation.save());
}

/// The state with new coefficients; without its fingerprint too, as the first release saved it, if `is_old`.
fn with_coefficients(
    simulation: &Simulation,
    coefficients: &[f64],
    is_old: bool,
) -> Result<Simulation, crate::Error> {
    let mut arrays = simulation.arrays();
    arrays[3].1 = npy::from_floats(&super::shape(simulation.scenario(), None), coefficients);
    if is_old {
        let record = npy::Array::parse("", "progress", &arrays[4].1)?.text()?;
        arrays[4].1 = npy::from_text(&record.replace("fingerprint", "unknown"));
    }
    Simulation::load(&npz::write(&arrays))
}

#[test]
fn edited_coefficients_are_new_data() {
    let start = |keys: &str| Simulation::of_link(&format!("preset=advection&cfl=2.5&{keys}"));
    let mut wanted = start("initial=1.2sin(x)");
    let coefficients = wanted.snapshot().coefficients;
    wanted.run().unwrap();
    for keys in ["", "initial=0&exact=0", "initial=0&limiter=bounds", "initial=9sin(x)&limiter=bounds"] {
        for is_old in [false, true] {
            let mut edited = with_coefficients(&start(keys), &coefficients, is_old).unwrap();
            edited.run().unwrap();
            let last = edited.diagnostics();
            assert!(
                edited.distance(&wanted).unwrap().linf < 2e-3 && last.mass_drift.abs() < 1e-13,
                "{keys}: {last:?}"
            );
            assert!(edited.true_errors().is_none() && edited.warnings().is_empty(), "{keys}");
        }
    }
    let error = with_coefficients(&start("initial=1&limiter=positive"), &coefficients, false).unwrap_err();
    assert!(error.to_string().contains("not negative"), "{error}");
}

#[test]
fn rounding_to_single_precision_is_no_edit() {
    let mut simulation = Simulation::new(&Scenario::preset("advection").unwrap()).unwrap();
    simulation.step().unwrap();
    let rounded: Vec<_> =
        simulation.snapshot().coefficients.iter().map(|&value| f64::from(value as f32)).collect();
    for is_old in [false, true] {
        assert!(with_coefficients(&simulation, &rounded, is_old).unwrap().true_errors().is_some());
    }
}

#[test]
fn arrays_that_do_not_fit_are_named() {
    let huge = Scenario::from_link("preset=landau-strong&cells=2048").unwrap().to_json();
    for (name, array, cause) in [
        ("version", npy::from_integer(99), "newer"),
        ("time", npy::from_floats(&[], &[0.0]), "`time` differs"),
        ("scenario", npy::from_text(&huge), "shape (2048, 2048, 6)"),
        ("coefficients", npy::from_floats(&[4, 6, 3], &[0.0; 72]), "shape (6, 4, 3)"),
        ("coefficients", npy::from_floats(&[6, 4, 3], &[0.0; 71]), "shape (6, 4, 3)"),
        ("coefficients", npy::from_floats(&[6, 4, 3], &[f64::NAN; 72]), "not finite"),
        ("progress", Vec::new(), "not a NumPy array"),
    ] {
        let error =
            Simulation::load(&edited(&eventful_run(), name, |_| array.clone())).err().unwrap().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert!(
        Archive::open("", &npz::write(&[("data".into(), Vec::new())])).unwrap().array("version").is_err()
    );
}
