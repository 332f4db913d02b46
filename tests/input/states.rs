//! Saved states.

use crate::{assert_refused, keys, link};
use eldg::{Scenario, Simulation};

/// Two steps into `preset=landau-strong&cells=6,8&cfl=1&end_time=1`. Never rewrite these samples:
/// states like them must be read for ever. The second is the first, loaded and saved again by NumPy.
const SAMPLES: [&[u8]; 2] =
    [include_bytes!("samples/version-1.npz"), include_bytes!("samples/version-1-numpy.npz")];

#[test]
fn a_resumed_run_equals_the_uninterrupted_one_bit_for_bit() {
    for settings in [
        "preset=compression&cfl=0.5&grading=(s+s^2)/2",
        "preset=advection-perturbed&degree=3&end_time=20",
        "preset=square-wave&limiter=bounds&cfl=3",
        "preset=swirl&cells=16,12&scheme=eldg-st2",
        "preset=slotted-disk&cells=16&limiter=bounds&cfl=3",
        "preset=rotation&cells=12&scheme=sldg-qc&cfl=4",
        "preset=landau-strong&cells=12,16&limiter=positive&end_time=5",
        "preset=landau-reversal&cells=12&cfl=0.5",
        "preset=kelvin-helmholtz&cells=12&degree=1&end_time=10",
        "preset=shear-layer&cells=32&cfl=4",
        "preset=exchanger&cells=8&end_time=0.5",
        "preset=convection&cells=9,4&end_time=0.02",
        "preset=turing&cells=6&end_time=2&fields.b.limiter=positive",
        "domain=0,1&boundary=wall,outflow&initial=x&diffusion=1+x*t&boundary_flux=1-u^4&cells=6",
    ] {
        let mut uninterrupted = Simulation::new(&link(settings)).unwrap();
        let mut state = uninterrupted.save();
        uninterrupted.run().unwrap();
        assert!(uninterrupted.steps() >= 3, "{settings}");
        for _ in 0..uninterrupted.steps() {
            let mut resumed = Simulation::load(&state).unwrap();
            resumed.step().unwrap();
            state = resumed.save();
        }
        assert!(state == uninterrupted.save(), "{settings}");
    }
}

#[test]
fn version_1_states_resume() {
    let mut fresh = Simulation::new(&link("preset=landau-strong&cells=6,8&cfl=1&end_time=1")).unwrap();
    fresh.run().unwrap();
    for sample in SAMPLES {
        let mut resumed = Simulation::load(sample).unwrap();
        assert_eq!(resumed.steps(), 2);
        resumed.run().unwrap();
        // Room for a later version to differ within its discretisation error; misplaced modes give 0.1.
        assert!(resumed.distance(&fresh).unwrap().linf < 1e-4);
    }
}

/// Two steps into the run of `samples/version-2.json`, which `samples/version-2.link` also holds.
#[test]
fn version_2_files_links_and_states_open() {
    let file = Scenario::from_json(include_str!("samples/version-2.json")).unwrap();
    let linked = Scenario::from_link(include_str!("samples/version-2.link").trim()).unwrap();
    assert_eq!(keys(&file), keys(&linked));
    let mut resumed = Simulation::load(include_bytes!("samples/version-2.npz")).unwrap();
    let mut fresh = Simulation::new(&file).unwrap();
    assert_eq!(resumed.steps(), 2);
    resumed.run().unwrap();
    fresh.run().unwrap();
    assert_eq!(resumed.fields().map(|field| field.name().to_owned()).collect::<Vec<_>>(), ["T", "dye"]);
    for (resumed, fresh) in resumed.fields().zip(fresh.fields()) {
        let [one, other] = [resumed, fresh].map(|field| field.sample(&[0.1, 0.6], &[0.3, 0.8]));
        assert!(one.iter().zip(other).all(|(one, other)| (one - other).abs() < 1e-4), "{one:?}");
    }
}

/// Two steps into the run of `samples/version-3.json`, which `samples/version-3.link` also holds.
#[test]
fn version_3_files_links_and_states_open() {
    let file = Scenario::from_json(include_str!("samples/version-3.json")).unwrap();
    assert_eq!(keys(&file), keys(&link(include_str!("samples/version-3.link").trim())));
    let mut resumed = Simulation::load(include_bytes!("samples/version-3.npz")).unwrap();
    let mut fresh = Simulation::new(&file).unwrap();
    assert_eq!(resumed.steps(), 2);
    resumed.run().unwrap();
    fresh.run().unwrap();
    let [resumed, fresh] = [resumed, fresh].map(|run| run.measurements());
    for name in ["probes.well.u", "integrals.energy", "outflux.u.left"] {
        let ratio = resumed.get(name).unwrap() / fresh.get(name).unwrap();
        assert!((ratio - 1.0).abs() < 1e-3, "{name}: {ratio}");
    }
}

/// The first sample, saved by `numpy.savez_compressed` with big-endian `float32` coefficients in Fortran order, an
/// `int32` version, a `float32` time, the scenario padded with NULs and the progress as bytes in a list of one.
#[test]
fn a_state_opens_however_numpy_saved_it() {
    let [plain, converted] = [SAMPLES[0], include_bytes!("samples/version-1-converted.npz")]
        .map(|sample| Simulation::load(sample).unwrap());
    assert!(converted.steps() == 2 && converted.distance(&plain).unwrap().linf < 1e-7);
}

#[test]
fn every_truncation_is_named() {
    for end in 2..SAMPLES[0].len() {
        assert_refused(Simulation::load(&SAMPLES[0][..end]), "truncated");
    }
    assert_refused(Simulation::load(b"{}"), "not a saved state");
}
