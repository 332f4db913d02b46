//! Scenarios, links and saved states, as users give them.
#![cfg(not(target_arch = "wasm32"))]

mod files;
mod gmsh;
mod links;
mod overrides;
mod presets;
mod refusals;
mod states;
mod systems;
mod tables;
mod triangles;

use eldg::{Error, Scenario};
use serde_json::Value;

fn preset(name: &str) -> Scenario {
    Scenario::preset(name).unwrap()
}

#[track_caller]
fn link(text: &str) -> Scenario {
    Scenario::from_link(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn keys(scenario: &Scenario) -> Value {
    serde_json::from_str(&scenario.to_json()).unwrap()
}

#[track_caller]
fn assert_refused<T>(read: Result<T, Error>, cause: &str) {
    let Err(error) = read else { panic!("accepted, though: {cause}") };
    assert!(
        matches!(error, Error::Input { .. }) && error.to_string().contains(cause),
        "`{error}` lacks `{cause}`"
    );
}
