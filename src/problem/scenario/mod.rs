//! The validated description of a run, and the ways to read and write it.
//!
//! Files, links and flags all become a JSON object, called a document. `overrides` merges it into a preset or an
//! earlier scenario, and `reader` then checks and compiles it.

mod changes;
mod choices;
mod definitions;
mod fields;
mod file;
mod formulas;
mod inheritance;
mod key_path;
mod link;
mod mesh;
mod mesh_change;
mod mesh_file;
mod mesh_source;
#[cfg(test)]
mod override_tests;
mod overrides;
mod parameters;
mod presets;
mod reader;
mod scopes;
mod settings;
mod side_names;
mod sides;
mod table;
#[cfg(test)]
pub(crate) mod tests;
mod textbook;
mod values;
mod version;

pub(crate) use choices::{Choice, Integrator, Limiter, Scheme};
use eldg_formula::spelling;
use eldg_formula::text::loose;
pub(crate) use formulas::{Effect, KeyFormula, Part};
pub(crate) use mesh_file::{MAX_TRIANGLES, MeshStore};
#[cfg(target_arch = "wasm32")]
pub(crate) use mesh_file::{MeshFile, store_mesh};
pub(crate) use mesh_source::MeshSource;
pub(crate) use parameters::Parameter;
use serde_json::Value;
pub use settings::Scenario;
pub(crate) use settings::{Cfl, FieldSettings};
#[cfg(test)]
pub(crate) use table::key_names;
use table::{KEYS, ValueShape};
use values::Document;
pub(crate) use version::check_version;

use crate::Error;
use crate::problem::equation::DEFAULT_NAME;

impl Scenario {
    /// The built-in scenario called `name`.
    pub fn preset(name: &str) -> Result<Self, Error> {
        presets::read(&name.into())
    }

    /// The name of each preset, with a line about it.
    pub fn presets() -> impl Iterator<Item = (&'static str, &'static str)> {
        presets::PRESETS.iter().map(|preset| (preset.name, preset.summary))
    }

    /// Reads JSON, which may have comments and trailing commas. The path of a `mesh` starts from the working directory.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        Self::from_value(file::parse(text)?)
    }

    /// Reads a scenario file in UTF-8, UTF-16 or Windows-1252.
    pub fn from_bytes(file: &[u8]) -> Result<Self, Error> {
        Self::from_file(file, MeshStore::WORKING_DIR)
    }

    /// The same for a file in this folder, from which the path of its `mesh` starts.
    #[doc(hidden)]
    pub fn from_bytes_in(file: &[u8], folder: &str) -> Result<Self, Error> {
        Self::from_file(file, MeshStore::Folder(folder))
    }

    pub(crate) fn from_file(file: &[u8], store: MeshStore) -> Result<Self, Error> {
        let (text, warning) = file::decode(file)?;
        Ok(Self { warning, ..overrides::apply(None, file::parse(&text)?, store)? })
    }

    /// Reads a page address, or the part of one after the `#`.
    pub fn from_link(link: &str) -> Result<Self, Error> {
        Self::from_value(link::parse(link)?.into())
    }

    /// This scenario with one key changed, as typed in a flag or a link: `("cells", "80")`,
    /// `("parameters.T", "2")`. Empty text removes an optional key.
    ///
    /// Every other key is kept if it still applies. Otherwise it is removed, and a run warns of that unless the key came
    /// with a preset. A change to the problem removes `exact`, which would no longer be true.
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
        overrides::apply(None, value, MeshStore::WORKING_DIR)
    }

    /// Like [`Self::with_all`], for a JSON object. `null` removes a key.
    pub(crate) fn with_value(&self, changes: Value) -> Result<Self, Error> {
        Ok(Self {
            warning: self.warning.clone(),
            ..overrides::apply(Some(self), changes, MeshStore::WORKING_DIR)?
        })
    }

    /// The name of each field. The main one comes first, and is `u` unless the scenario names it.
    pub fn fields(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().map(|field| field.terms.name.as_str())
    }

    /// The scheme, whether it was given or is the default.
    #[doc(hidden)]
    pub fn scheme_name(&self) -> &'static str {
        self.scheme.name()
    }

    /// The `cells` key with its formulas evaluated, or `None` if another key sets the mesh's size.
    #[doc(hidden)]
    pub fn cell_counts(&self) -> Option<Vec<usize>> {
        self.document.contains_key("cells").then(|| self.each_axis(|axis| axis.cells))
    }

    /// Every key, with `cells` and `boundary` given for each direction.
    pub(crate) fn to_value(&self) -> Value {
        let mut document = Document::from_iter([("version".to_owned(), self.version().into())]);
        for key in KEYS {
            let Some(value) = self.document.get(key.name) else { continue };
            let is_shared = key.shape == ValueShape::SharedOrEach && !value.is_array() && !value.is_object();
            document.insert(
                key.name.into(),
                if is_shared { vec![value.clone(); self.axes.len()].into() } else { value.clone() },
            );
        }
        document.into()
    }

    /// The equation in LaTeX, followed by the definitions of its terms, the most important first.
    #[cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "only the page asks"))]
    pub(crate) fn typeset(&self) -> Vec<String> {
        let fields: Vec<_> = self.fields.iter().map(|field| &field.terms).collect();
        (self.model.typeset)(&fields, self.main_symbol())
    }

    /// What to call the main field. That is its model's usual letter, unless a formula would read it as something else.
    #[cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "only the page asks"))]
    pub(crate) fn main_symbol(&self) -> &str {
        let (name, symbol) = (&self.main().terms.name, self.model.symbol);
        let read = |name: &str| spelling(name).map(|name| loose(&name));
        let named = ["parameters", "definitions", "fields"].map(|key| self.document.get(key)?.as_object());
        let is_taken =
            named.into_iter().flatten().flat_map(Document::keys).any(|key| read(key) == read(symbol));
        if name == DEFAULT_NAME && !is_taken { symbol } else { name }
    }
}
