//! The validated description of a run, and the ways to read and write it.
//!
//! Files, links and flags all become a JSON object, called a document. `overrides` merges it into a preset or an
//! earlier scenario, and `reader` then checks and compiles it.

mod changes;
mod choices;
mod definitions;
mod fields;
mod file;
mod fluids;
mod formulas;
#[cfg(target_arch = "wasm32")]
pub(crate) mod given;
mod inheritance;
mod key_path;
mod link;
mod measurements;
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
mod store;
mod systems;
mod table;
mod table_file;
mod table_uses;
mod tables;
#[cfg(test)]
pub(crate) mod tests;
mod textbook;
mod values;
mod version;

pub(crate) use choices::{Choice, Integrator, Limiter, Scheme};
use eldg_formula::spelling;
use eldg_formula::text::{excerpt, loose};
pub(crate) use formulas::{Effect, KeyFormula, Part};
use key_path::KeyPath;
pub(crate) use measurements::Probe;
pub(crate) use mesh_file::MAX_TRIANGLES;
pub(crate) use mesh_source::MeshSource;
pub(crate) use parameters::Parameter;
use serde_json::Value;
pub use settings::Scenario;
pub(crate) use settings::{Cfl, FieldSettings};
pub(crate) use store::Store;
use store::TableFile;
#[cfg(test)]
pub(crate) use table::key_names;
use table::{KEYS, ValueShape};
use values::Document;
pub(crate) use version::check_version;

use crate::Error;
use crate::formats::Samples;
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

    /// Reads JSON, which may have comments and trailing commas. The path of a mesh or a table starts from the working directory.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        Self::from_value(file::parse(text)?)
    }

    /// Reads a scenario file in UTF-8, UTF-16 or Windows-1252.
    pub fn from_bytes(file: &[u8]) -> Result<Self, Error> {
        Self::from_file(file, &Store::default())
    }

    /// The same for a file in this folder, from which the paths in it start.
    #[doc(hidden)]
    pub fn from_bytes_in(file: &[u8], folder: &str) -> Result<Self, Error> {
        Self::from_file(file, &Store { folder: folder.into(), ..Store::default() })
    }

    pub(crate) fn from_file(file: &[u8], store: &Store) -> Result<Self, Error> {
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

    /// One scenario for each value in a `list` for a `key`, with that value. Commas within brackets belong to a value.
    /// All take the scheme of the first, even where their default would be another.
    #[doc(hidden)]
    pub fn variants(&self, key: &str, list: &str) -> Result<Vec<(String, Self)>, Error> {
        let refuse = |cause: &str| Error::input(excerpt(key), cause);
        let values =
            values::split(list).ok_or_else(|| refuse("its list of values has a bracket with no partner"))?;
        let (mut variants, varies_scheme) =
            (Vec::<(String, Self)>::new(), KeyPath::parse(key)? == KeyPath::Key("scheme"));
        for value in values.into_iter().map(str::trim) {
            if value.is_empty() {
                return Err(refuse("its list has an empty value"));
            }
            let mut variant = self.with(key, value)?;
            if let Some((_, first)) =
                variants.first().filter(|first| !varies_scheme && first.1.scheme != variant.scheme)
            {
                variant = variant.with("scheme", first.scheme_name())?;
            }
            variants.push((value.into(), variant));
        }
        self.check_parameter_is_known(key)?;
        Ok(variants)
    }

    /// A parameter that the scenario lacks is in none of its formulas, so varying it would change nothing.
    fn check_parameter_is_known(&self, key: &str) -> Result<(), Error> {
        let KeyPath::Parameter(name) = KeyPath::parse(key)? else { return Ok(()) };
        let known = || self.parameters.iter().map(|parameter| parameter.name.as_str());
        match known().any(|own| loose(own) == loose(&name)) {
            true => Ok(()),
            false => Err(Error::input(
                excerpt(key),
                "the scenario has no such parameter, so no formula would change",
            )),
        }
    }

    /// This scenario with a table from memory, which formulas can then call by its `name`.
    ///
    /// `shape` is NumPy's: the last axis runs fastest in `values`, and is that of the first argument. The table spans the
    /// domain and the run, unless `data.NAME.range` is set. A link or a file names it as `NAME.npy`.
    ///
    /// ```
    /// let scenario = eldg::Scenario::preset("advection")?.with_table("U", &[3], &[0.0, 1.0, 0.0])?.with("initial", "U(x)")?;
    /// let middle = eldg::Simulation::new(&scenario)?.sample(&[std::f64::consts::PI], &[])[0];
    /// assert!((middle - 1.0).abs() < 1e-12);
    /// # Ok::<(), eldg::Error>(())
    /// ```
    pub fn with_table(&self, name: &str, shape: &[usize], values: &[f64]) -> Result<Self, Error> {
        let (key, file) = (store::table_key(name), format!("{name}.npy"));
        let samples =
            Samples::new(shape, values.to_vec(), None).map_err(|cause| Error::input(&key, cause))?.into();
        let table =
            TableFile { name: name.into(), file: file.clone(), array: None, samples, spread_over: None };
        let store = Store { tables: vec![table], ..Store::default() };
        let changes = Document::from_iter([(format!("data.{name}"), file.into())]);
        Ok(Self { warning: self.warning.clone(), ..overrides::apply(Some(self), changes.into(), &store)? })
    }

    /// Gives a `range` to each table that spans the run, so that a later end time does not stretch it.
    #[doc(hidden)]
    pub fn with_fixed_ranges(&self) -> Result<Self, Error> {
        let spread =
            self.tables.iter().filter(|table| table.source.spread_over.is_some_and(|time| time > 0.0));
        let changes: Document = spread
            .map(|table| {
                (format!("{}.range", store::table_key(&table.source.name)), serde_json::json!(table.ranges))
            })
            .collect();
        if changes.is_empty() {
            return Ok(self.clone());
        }
        // The problem is only written differently, so its `exact` still holds.
        let document = changes::merge(self.document.clone(), &changes::flatten(changes)?)?;
        Ok(Self { preset: self.preset, ..reader::read(document, &self.store())? })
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
        overrides::apply(None, value, &Store::default())
    }

    /// Like [`Self::with_all`], for a JSON object. `null` removes a key.
    pub(crate) fn with_value(&self, changes: Value) -> Result<Self, Error> {
        Ok(Self {
            warning: self.warning.clone(),
            ..overrides::apply(Some(self), changes, &Store::default())?
        })
    }

    /// The name of each field. The main one comes first, and is `u` unless the scenario names it.
    pub fn fields(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().map(|field| field.terms.name.as_str())
    }

    /// The name of each field that follows from the solution, such as `vx`, `stream_function` or `density`.
    pub fn derived_fields(&self) -> impl Iterator<Item = &str> {
        self.derived().map(|derived| derived.0)
    }

    /// Whether it has any probe or integral.
    #[doc(hidden)]
    pub fn asks_for_measurements(&self) -> bool {
        !self.probes.is_empty() || !self.integrals.is_empty()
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
        let named =
            ["parameters", "definitions", "data", "fields"].map(|key| self.document.get(key)?.as_object());
        let is_taken =
            named.into_iter().flatten().flat_map(Document::keys).any(|key| read(key) == read(symbol));
        if (name == DEFAULT_NAME && !is_taken) || self.model.is_fluid() { symbol } else { name }
    }
}
