//! The presets are what they say, over the whole range of their sliders.

use crate::{keys, preset};
use eldg::{Scenario, Simulation};

/// The preset as it is, and with each slider at either end.
fn extremes(name: &str) -> Vec<Scenario> {
    let (base, mut all) = (preset(name), vec![preset(name)]);
    for (parameter, slider) in keys(&base)["parameters"].as_object().unwrap() {
        let at = |end: &str| base.with(&format!("parameters.{parameter}"), &slider[end].to_string()).unwrap();
        all.extend([at("min"), at("max")]);
    }
    all
}

#[test]
fn every_slider_position_starts_and_a_plasma_has_mean_density_one() {
    for scenario in Scenario::presets().flat_map(|(name, _)| extremes(name)) {
        let mut simulation = Simulation::new(&scenario.with("cells", "24").unwrap()).unwrap();
        if keys(&scenario)["model"] == "vlasov-poisson" {
            let [low, high] = simulation.domain()[0];
            let density = simulation.diagnostics().mass / (high - low);
            assert!((density - 1.0).abs() < 1e-6, "{}: {density}", scenario.to_link());
        }
        simulation.step().unwrap();
    }
}

#[test]
fn exact_solutions_agree_with_the_traced_characteristics() {
    for name in [
        "advection",
        "advection-perturbed",
        "compression",
        "square-wave",
        "rotation",
        "slotted-disk",
        "swirl",
    ] {
        for scenario in extremes(name) {
            let end = if name == "swirl" { "T" } else { "0.7" };
            let scenario = scenario.with_all(&[("cells", "11"), ("degree", "1"), ("end_time", end)]).unwrap();
            let [given, traced] = [&scenario, &scenario.with("exact", "").unwrap()].map(|scenario| {
                let mut simulation = Simulation::new(scenario).unwrap();
                simulation.run().unwrap();
                simulation.true_errors().unwrap().l1
            });
            assert!((given - traced).abs() < 1e-8, "{}: {given} against {traced}", scenario.to_link());
        }
    }
}

/// A link holds only its differences from a preset, so changing one would change what old links mean.
#[test]
fn released_presets_never_change() {
    // The default scheme depends on the CFL number, so it is recorded as it is at a fixed one.
    let whole =
        |name| preset(name).with("scheme", preset(name).with("cfl", "1").unwrap().scheme_name()).unwrap();
    let digest = |name| format!("{name} {:08x}", rawzip::crc32(keys(&whole(name)).to_string().as_bytes()));
    let released = include_str!("samples/presets.crc32");
    let now: Vec<_> = released.split_whitespace().step_by(2).map(digest).collect();
    assert_eq!(now, released.lines().collect::<Vec<_>>());
}
