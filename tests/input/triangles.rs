//! Shapes and mesh files as users give them, and the states of runs on them.

use crate::{assert_refused, keys, link};
use eldg::{Error, Scenario, Simulation};

const SQUARE: &str = "domain=(-1,1),(-1,1)&initial=1&velocity=-y,x";
const CHANNEL: &str = "velocity=1,0&ideal_flow=true&boundary.inlet=open&boundary.outlet=open&initial=x*y";

fn start(text: &str) -> Result<Simulation, Error> {
    Simulation::new(&Scenario::from_link(text)?)
}

fn channel(format: &str) -> String {
    format!("mesh=tests/input/samples/meshes/channel-{format}.msh&{CHANNEL}")
}

#[test]
fn what_triangles_cannot_take_is_refused_with_its_cause() {
    for (given, cause) in [
        ("shape=x>5", "shape: the shape is empty"),
        ("shape=abs(y)<1e-5", "too thin to mesh"),
        ("shape=x^2+y^2-1", "shape: is a quantity, not a condition"),
        ("shape=sqrt(x)<1", "the condition is not a number at"),
        ("shape=x<t", "the mesh does not change with time"),
        ("shape=x^2+4y^2<1", "velocity: points through the wall `shape`"),
        ("shape=1&boundary.inlet=wall", "The choices are left, right, bottom, top, shape"),
        ("shape=1&boundary=periodic", "cannot be periodic on triangles"),
        ("shape=1&scheme=sldg", "sldg is not available on triangles"),
        ("shape=1&scheme=upwind", "upwind is not available on triangles"),
        ("shape=1&cells=2000", "cells: the mesh would have about"),
        ("shape=1&cell_size=1e-5", "and the limit is 1000000"),
        ("shape=1&cell_size=x", "must be positive and finite"),
        ("ideal_flow=true", "ideal_flow: is for triangles"),
    ] {
        assert_refused(start(&format!("{SQUARE}&{given}")), cause);
    }
    for preset in ["landau-strong", "burgers-2d"] {
        assert_refused(start(&format!("preset={preset}&shape=1")), "do not run on triangles");
    }
    assert_refused(start("preset=advection&shape=1"), "needs a domain with two directions");
    assert_refused(start(&channel("missing")), "channel-missing.msh");
    assert_refused(start(&(channel("4.1-text") + "&boundary.left=open")), "inlet");
}

#[test]
fn every_format_of_one_mesh_gives_one_run() {
    let [first, others @ ..] = ["2.2-text", "2.2-binary", "4.1-text", "4.1-binary"].map(|format| {
        let mut run = start(&(channel(format) + "&end_time=0.2&scheme=rkdg")).unwrap();
        run.run().unwrap();
        run
    });
    assert!(others.iter().all(|other| first.distance(other).unwrap().linf < 1e-9));
}

#[test]
fn a_scenario_on_triangles_survives_its_link_and_its_file() {
    for text in [
        &format!("{SQUARE}&shape=x^2+y^2<1 and x>-0.5&cell_size=0.1+x^2&boundary.shape=open"),
        "preset=cylinder&boundary.shape=fixed&diffusion=0.1&boundary_value.shape=1",
        &(channel("2.2-binary") + "&refinements=1"),
    ] {
        let scenario = link(text);
        assert_eq!(keys(&link(&scenario.to_link())), keys(&scenario));
        assert_eq!(keys(&Scenario::from_json(&scenario.to_json()).unwrap()), keys(&scenario));
    }
}

#[test]
fn a_run_on_triangles_resumes_bit_for_bit() {
    for text in [
        "preset=disc-mixing&cells=10&end_time=2",
        "preset=diocotron&cells=10&end_time=10",
        "preset=cylinder&cells=12&end_time=0.5",
        &(channel("order-2") + "&end_time=0.3&diffusion=0.01"),
    ] {
        let mut uninterrupted = start(text).unwrap();
        (0..2).for_each(|_| uninterrupted.step().unwrap());
        let mut resumed = Simulation::load(&uninterrupted.save()).unwrap();
        assert!(!resumed.is_finished(), "{text}");
        uninterrupted.run().unwrap();
        resumed.run().unwrap();
        assert!(resumed.save() == uninterrupted.save(), "{text}");
    }
}

/// The state is of [`CHANNEL`] at t = 0.1, on a mesh file that no longer exists. Never rewrite it.
#[test]
fn a_version_2_state_holds_its_mesh() {
    let saved = Simulation::load(include_bytes!("samples/version-2-triangles.npz")).unwrap();
    let mut fresh = start(&(channel("order-2") + "&end_time=0.1")).unwrap();
    fresh.run().unwrap();
    assert!(saved.distance(&fresh).unwrap().l2 < 1e-2);
}
