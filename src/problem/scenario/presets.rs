//! The built-in scenarios. Links name them, so a released preset's keys must never change.

use eldg_formula::text::loose;
use serde_json::Value;

use super::choices::unknown_choice;
use super::table::KEYS;
use super::{Scenario, values};
use crate::Error;

pub(super) struct Preset {
    pub(super) name: &'static str,
    pub(super) summary: &'static str,
    json: &'static str,
}

macro_rules! presets {
    ($($name:literal: $summary:literal,)*) => {
        &[$(Preset { name: $name, summary: $summary, json: include_str!(concat!("presets/", $name, ".json")) }),*]
    };
}

pub(super) const PRESETS: &[Preset] = presets! {
    "advection": "A sine wave carried at constant speed",
    "advection-perturbed": "The same wave, on a mesh that follows the flow only roughly",
    "compression": "A uniform density piles up where the velocity sin x converges",
    "square-wave": "Two jumps travel round, and overshoot unless limited",
    "rotation": "A smooth bell turns once about the origin",
    "slotted-disk": "Zalesak's slotted disk turns once, a test of sharp edges",
    "swirl": "A bell is swung round and stretched, then carried back to where it began",
    "signal": "A wave enters on the left, and stretches as the flow speeds up",
    "chimney": "Smoke from a chimney meanders and spreads in a gusty wind",
    "smith-hutton": "A sharp front enters, turns half a circle, and leaves smeared by diffusion",
    "double-gyre": "Two swaying gyres in a closed basin fold a dye into filaments",
    "reacting-front": "A flame burns its way through a row of eddies",
    "oxygen-sag": "Waste enters a river and uses up its oxygen, which recovers downstream",
    "exchanger": "Two streams flow in opposite directions and trade heat",
    "turing": "Two chemicals that diffuse at different rates form spots, which a flow shears",
    "spots": "Gray and Scott's reaction grows a seed into spots, which divide until they fill the square",
    "landau-weak": "A small plasma wave fades without collisions, at Landau's rate",
    "landau-strong": "A large plasma wave shears into filaments and traps electrons",
    "landau-filaments": "Strong Landau damping on a fine mesh, where filaments last",
    "landau-reversal": "Strong Landau damping, run forward and then back to its start",
    "two-stream": "Two opposed electron beams roll up into a phase-space vortex",
    "bump-on-tail": "A fast, thin beam drives a wave that traps it",
    "plasma-echo": "The field fades, then returns when two hidden ripples combine",
    "guiding-stationary": "Four vortices in balance, which should never change",
    "kelvin-helmholtz": "A sheared plasma rolls up into vortices",
    "shear-layer": "Two thin shear layers in an ideal fluid wind into spirals",
    "vortex-merger": "Two like vortices orbit, shed arms and merge",
    "taylor-green": "Four vortices keep their shape while viscosity wears them down",
    "vortex-wall": "A vortex pair runs into a wall, and splits to follow it",
    "turbulence": "Many small eddies merge into a few large ones as they decay",
    "dyed-shear": "A dye shows how a shear layer rolls up and mixes two streams",
    "bubble": "A warm bubble rises, and curls into a mushroom",
    "convection": "A layer heated from below breaks into Rayleigh–Bénard rolls",
    "cylinder": "Bands of dye in an ideal flow bend round a cylinder",
    "disc-mixing": "Two swaying eddies stir a dye in a round tank",
    "diocotron": "A ring of charge in a round conductor breaks into four vortices",
    "breaking-wave": "A wave's crest overtakes its trough, and a shock forms",
    "traffic-light": "A light turns green: a queue thins out in a fan while cars join its tail",
    "buckley-leverett": "Water pushes oil through rock, as a shock with a fan behind it",
    "viscous-burgers": "Viscosity holds a shock open, as a thin and smooth layer",
    "burgers-2d": "A wave breaks along a diagonal, in two dimensions",
    "rotating-wave": "Each level moves its own way, and one shock winds into a spiral",
    "sound": "A pulse of sound splits in two, and each half echoes between the walls",
    "sod": "A membrane bursts in a tube of gas, and leaves a fan, a contact and a shock",
    "shu-osher": "A Mach 3 shock runs into ripples of density, and squeezes them",
    "dam-break": "A dam gives way, and a bore runs down the channel",
    "beach": "A wave steepens in the shallows, runs up a beach and drains back",
    "quadrants": "Four shocks in a gas meet at a corner, and drive a jet",
};

impl Preset {
    fn scenario(&self) -> Result<Scenario, Error> {
        Ok(Scenario { preset: Some(self.name), ..Scenario::from_json(self.json)? })
    }
}

pub(super) fn read(name: &Value) -> Result<Scenario, Error> {
    let spelling = loose(&values::text(name).unwrap_or_default());
    match PRESETS.iter().find(|preset| loose(preset.name) == spelling) {
        Some(preset) => preset.scenario(),
        None => Err(unknown_choice("preset", name, PRESETS.iter().map(|preset| preset.name))),
    }
}

impl Scenario {
    /// Records that this scenario started from the preset `name`, or else from the nearest one. Files do not store
    /// that.
    #[cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "only the page asks"))]
    pub(crate) fn with_origin(&self, name: Option<&str>) -> Self {
        let named = PRESETS.iter().map(|preset| preset.name).find(|&known| Some(known) == name);
        Self { preset: named.or(self.preset).or_else(|| nearest_to(self)?.preset), ..self.clone() }
    }
}

/// The preset that `scenario` came from, or else the most similar of those with its initial data.
pub(super) fn nearest_to(scenario: &Scenario) -> Option<Scenario> {
    if let Some(name) = scenario.preset {
        return Scenario::preset(name).ok();
    }
    let shares = |preset: &Scenario, key: &str| preset.document.get(key) == scenario.document.get(key);
    (PRESETS.iter().filter_map(|preset| preset.scenario().ok()))
        .filter(|preset| shares(preset, "initial"))
        .min_by_key(|preset| KEYS.iter().filter(|key| !shares(preset, key.name)).count())
}
