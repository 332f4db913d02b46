//! The validated description of a run, and the ways to read and write it.
//!
//! Files, links and flags all become a JSON object. That object is laid over a preset or an earlier
//! scenario (`overrides`), then checked and compiled in one place (`reader`).

mod choices;
mod file;
mod keys;
mod link;
mod mesh;
mod overrides;
mod parameters;
mod presets;
mod reader;
#[cfg(test)]
pub(crate) mod tests;
mod values;

use crate::Error;
use crate::formula::Formula;
pub(crate) use crate::mesh::{Axis, Boundary};
pub(crate) use choices::{Choice, Integrator, Limiter, Model, Scheme};

pub(crate) use overrides::check_version;
pub(crate) use parameters::Parameter;
use serde_json::Value;

/// A scenario's keys and values.
type Document = serde_json::Map<String, Value>;

/// The format of files and links.
const VERSION: u64 = 1;

/// A validated description of a run: the equation, its data, the mesh and the scheme.
///
/// ```
/// let scenario = eldg::Scenario::preset("swirl")?.with("degree", "3")?;
/// assert_eq!(scenario.to_link(), "eldg=1&preset=swirl&degree=3&done");
/// # Ok::<(), eldg::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Scenario {
    pub(crate) model: Model,
    pub(crate) axes: Vec<Axis>,
    pub(crate) initial: Formula,
    /// One formula a direction for transport, and none otherwise.
    pub(crate) velocity: Vec<Formula>,
    pub(crate) exact: Option<Formula>,
    /// `exact` holds only at multiples of this time.
    pub(crate) exact_every: Option<f64>,
    #[cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "only the page asks"))]
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) degree: usize,
    pub(crate) scheme: Scheme,
    pub(crate) integrator: Integrator,
    pub(crate) cfl: Cfl,
    pub(crate) end_time: f64,
    pub(crate) follow: f64,
    pub(crate) mesh_velocity: Option<Vec<Formula>>,
    pub(crate) grading: Option<Formula>,
    pub(crate) reverse: bool,
    pub(crate) limiter: Limiter,
    /// The preset that this started from, however much has changed since.
    pub(crate) preset: Option<&'static str>,
    /// What was given, in one spelling, with its formulas as typed.
    document: Document,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Cfl {
    Auto,
    Fixed(f64),
}

/// The problem's formulas, for typesetting.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub(crate) struct Latex {
    pub(crate) initial: String,
    pub(crate) velocity: Vec<String>,
}

impl Scenario {
    /// The built-in scenario called `name`.
    pub fn preset(name: &str) -> Result<Self, Error> {
        presets::load(name)
    }

    /// The name of each preset, with a line about it.
    pub fn presets() -> impl Iterator<Item = (&'static str, &'static str)> {
        presets::PRESETS.iter().map(|preset| (preset.name, preset.summary))
    }

    /// Reads JSON, which may have comments and trailing commas.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        Self::from_value(file::parse(text)?)
    }

    /// Reads a scenario file in UTF-8 or UTF-16.
    pub fn from_bytes(file: &[u8]) -> Result<Self, Error> {
        Self::from_json(&file::decode(file)?)
    }

    /// Reads a page address, or the part of one after the `#`.
    pub fn from_link(link: &str) -> Result<Self, Error> {
        Self::from_value(link::parse(link)?.into())
    }

    /// This scenario with one key changed, as typed in a flag or a link: `("cells", "80")`,
    /// `("parameters.T", "2")`. Empty text removes an optional key.
    ///
    /// A change to the problem drops `exact`, which would no longer be true.
    pub fn with(&self, key: &str, text: &str) -> Result<Self, Error> {
        self.with_all(&[(key, text)])
    }

    /// Like [`Self::with`], for keys that are only valid together, such as a model and its domain.
    pub fn with_all(&self, changes: &[(&str, &str)]) -> Result<Self, Error> {
        let mut document = Document::new();
        changes.iter().try_for_each(|(key, text)| link::insert(&mut document, key, text))?;
        self.with_value(document.into())
    }

    /// The whole scenario as a file that needs no preset.
    pub fn to_json(&self) -> String {
        let Value::Object(document) = self.to_value() else { unreachable!("a scenario is an object") };
        let lines: Vec<_> = document.iter().map(|(key, value)| format!("  \"{key}\": {value}")).collect();
        format!("{{\n{}\n}}\n", lines.join(",\n"))
    }

    /// What follows the `#` in the page's address: a preset, and the differences from it.
    pub fn to_link(&self) -> String {
        link::write(self)
    }

    pub(crate) fn from_value(value: Value) -> Result<Self, Error> {
        overrides::apply(None, value)
    }

    /// Like [`Self::with_all`], for a JSON object. `null` removes a key.
    pub(crate) fn with_value(&self, changes: Value) -> Result<Self, Error> {
        overrides::apply(Some(self), changes)
    }

    /// Every key, with `cells` and `boundary` given for each direction.
    pub(crate) fn to_value(&self) -> Value {
        let mut document = Document::from_iter([("version".to_owned(), VERSION.into())]);
        for key in keys::KEYS {
            let Some(value) = self.document.get(key) else { continue };
            let is_shared = matches!(key, "cells" | "boundary") && !value.is_array();
            document.insert(
                key.into(),
                if is_shared { vec![value.clone(); self.axes.len()].into() } else { value.clone() },
            );
        }
        document.into()
    }

    /// Refuses a mesh too large for a browser tab.
    #[cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "only the page asks"))]
    pub(crate) fn check_page_limits(&self) -> Result<(), Error> {
        mesh::check_page_limit(&self.axes)
    }

    #[cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "only the page asks"))]
    pub(crate) fn latex(&self) -> Latex {
        Latex { initial: self.initial.latex(), velocity: self.velocity.iter().map(Formula::latex).collect() }
    }
}

/// Refuses input for a cause that belongs to no one key.
pub(crate) fn refuse(message: impl Into<String>) -> Error {
    Error::Input { key: None, column: None, message: message.into() }
}
