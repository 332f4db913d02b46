//! Merges keys into a preset or an earlier scenario.
//!
//! An earlier scenario keeps every key that still applies, and records those that do not. A preset that a link or a
//! file names loses a fixed set of keys instead: links store their differences from it, so that set can never change.

use eldg_formula::text::loose;
use serde_json::Value;

use super::changes::{Changes, flatten, merge};
use super::inheritance::Inheritance;
use super::key_path::KeyPath;
use super::mesh_change::MeshChoice;
use super::settings::Removal;
use super::table::{Key, Role, is_reset_between, key_is, retain};
use super::values::describe;
use super::{
    Document, MeshSource, Scenario, Store, check_version, choices, mesh_change, mesh_source, presets, reader,
    table_file,
};
use crate::Error;
use crate::error::refuse;
use crate::problem::equation::{MODELS, Model};

const OTHER_MODEL: &str = "the new model cannot use that";
const BY_CELL_SIZE: &str = "`cell_size` sets the size of the cells";
const OTHER_PROBLEM: &str = "the problem has changed";

pub(super) fn apply(base: Option<&Scenario>, changes: Value, store: &Store) -> Result<Scenario, Error> {
    let Value::Object(changes) = changes else {
        return Err(refuse(format!(
            "a scenario is a JSON object, as {{\"preset\": \"swirl\"}}, not {}",
            describe(&changes)
        )));
    };
    // A newer format may have keys unknown here, so its version is the first thing to report.
    changes
        .iter()
        .filter(|(key, _)| loose(key) == "version")
        .try_for_each(|(_, value)| check_version(value))?;
    let changes = flatten(changes)?;
    let preset = given(&changes, "preset").filter(|name| !name.is_null()).map(presets::read).transpose()?;
    let mut scenario = match preset.as_ref().or(base) {
        Some(base) => Override::new(base, &changes, store, preset.is_some())?.apply()?,
        None => reader::read(merge(Document::new(), &changes)?, store)?,
    };
    if gives_cells(&changes) && scenario.mesh_source.as_ref().is_some_and(|source| source.size().is_some()) {
        scenario.removals.push(Removal {
            path: vec!["cells".into()],
            reason: BY_CELL_SIZE,
            is_from_preset: false,
        });
    }
    Ok(scenario)
}

fn given<'a>(changes: &'a Changes, key: &'static str) -> Option<&'a Value> {
    changes.iter().find(|change| change.0 == KeyPath::Key(key)).map(|change| &change.1)
}

fn gives_cells(changes: &Changes) -> bool {
    changes.iter().any(|change| matches!(change.0, KeyPath::Key("cells") | KeyPath::Direction("cells", _)))
}

/// Adds to `store` the files of `base` after these changes. A file that is named again is read again if it is still
/// there, since another may have that name now.
fn with_files(base: &Scenario, changes: &Changes, model: &Model, store: &Store) -> Result<Store, Error> {
    let known = base.store();
    let all =
        Store { mesh: known.mesh, tables: [&store.tables[..], &known.tables].concat(), ..store.clone() };
    let mut mesh = all.mesh.clone();
    if let Some(name) = given(changes, "mesh").filter(|name| !name.is_null() && model.takes("mesh")) {
        let open =
            |store| mesh_source::open_file(&mut Document::from_iter([("mesh".into(), name.clone())]), store);
        mesh = open(store).or_else(|_| open(&all))?;
    }

    let is_named = |table: &str| {
        changes.iter().any(|change| match &change.0 {
            KeyPath::Entry("data", name) | KeyPath::Table(name, "file") => name == table,
            path => *path == KeyPath::Key("data"),
        })
    };
    let unchanged = known.tables.iter().filter(|table| !is_named(&table.name));
    let fresh = Store { tables: store.tables.iter().chain(unchanged).cloned().collect(), ..store.clone() };
    let document = merge(base.document.clone(), changes)?;
    let open = |store| table_file::open(&mut document.clone(), store);
    let tables = open(&fresh).or_else(|_| open(&all))?;
    Ok(Store { mesh, tables, ..store.clone() })
}

struct Override<'a> {
    base: &'a Scenario,
    changes: &'a Changes,
    /// With the new scenario's files.
    store: Store,
    /// The base is a preset that the changes name.
    is_named_preset: bool,
    /// These are the new scenario's.
    model: &'static Model,
    mesh: MeshChoice,
}

impl<'a> Override<'a> {
    fn new(
        base: &'a Scenario,
        changes: &'a Changes,
        store: &Store,
        is_named_preset: bool,
    ) -> Result<Self, Error> {
        let model = match given(changes, "model") {
            None => base.model,
            Some(Value::Null) => MODELS[0],
            Some(name) => choices::model(name)?,
        };
        let store = with_files(base, changes, model, store)?;
        let mesh = MeshChoice::of(&base.document).after(given(changes, "shape"), given(changes, "mesh"));
        Ok(Self { base, changes, store, is_named_preset, model, mesh })
    }

    fn apply(&self) -> Result<Scenario, Error> {
        let (base, mut inherited) = (self.base, self.inheritance());
        let is_exact = |key: &Key| key.role == Role::Exact;
        if given(self.changes, "exact").is_some_and(|exact| Some(exact) != base.document.get("exact")) {
            inherited.document.shift_remove("exact");
            inherited.remove(&["exact_every"], "`exact` has changed");
        }
        let mut without_exact = inherited.clone();
        without_exact.remove_keys(is_exact, OTHER_PROBLEM);
        // `exact` is kept if the problem is only spelled differently. To know that, the scenario must be read first.
        if without_exact.document != inherited.document
            && !self.read(&mut without_exact.clone(), false)?.is_same_problem_as_typed(base)
        {
            let period =
                inherited.document.get("exact_every").filter(|_| given(self.changes, "exact").is_some());
            let period = period.cloned();
            inherited
                .remove_keys(|key| key.name == "exact" || (is_exact(key) && period.is_none()), OTHER_PROBLEM);
        }
        let mut scenario = self.read(&mut inherited, true)?;
        if !self.is_named_preset {
            let given: Vec<_> = self.changes.iter().map(|change| &change.0).collect();
            scenario.removals = inherited.removals(base, &given);
        }
        Ok(Scenario { preset: base.preset, ..scenario })
    }

    /// The base's keys, without those that are sure not to apply.
    fn inheritance(&self) -> Inheritance {
        let Self { base, model, ref mesh, .. } = *self;
        let mut inherited = match self.is_named_preset {
            true => Inheritance::new(mesh_change::of_preset(base, mesh)),
            false => mesh_change::carried_over(base, mesh),
        };
        if gives_cells(self.changes) {
            inherited.remove(&["cell_size"], "`cells` sets the size of the cells");
        } else if given(self.changes, "cell_size").is_some_and(|size| !size.is_null()) {
            inherited.remove(&["cells"], BY_CELL_SIZE);
        }
        // One model's defaults give way to the other's.
        inherited.document.retain(|key, _| {
            !(is_reset_between(key, base.model, model) && (self.is_named_preset || base.has_default(key)))
        });
        inherited
    }

    /// Merges and reads. An inherited key that the new model or mesh refuses is removed.
    fn read(&self, inherited: &mut Inheritance, has_exact: bool) -> Result<Scenario, Error> {
        loop {
            let mut document = merge(inherited.document.clone(), self.changes)?;
            retain(&mut document, &|key| has_exact || key.role != Role::Exact);
            let read = reader::read(document, &self.store);
            let Err(Error::Input { key: Some(key), .. }) = &read else { return read };
            let Ok(path) = KeyPath::parse(key).map(|path| path.names()) else { return read };
            if !self.why_removable(&path).is_some_and(|reason| inherited.remove(&path, reason)) {
                return read;
            }
        }
    }

    fn why_removable(&self, path: &[String]) -> Option<&'static str> {
        let key = if path[0] == "fields" { path.get(2).unwrap_or(&path[0]) } else { &path[0] };
        let old_file = self.base.mesh_source.as_ref().and_then(MeshSource::file);
        let has_other_mesh =
            self.mesh != MeshChoice::of(&self.base.document) || self.store.mesh.as_ref() != old_file;
        match self.is_named_preset {
            false if has_other_mesh && key_is(key, |key| key.has_sides) => Some(mesh_change::NO_SUCH_SIDE),
            false if has_other_mesh && key_is(key, |key| key.suits_some_meshes) => {
                Some(mesh_change::OTHER_MESH)
            }
            false if is_reset_between(key, self.base.model, self.model) => Some(OTHER_MODEL),
            _ => None,
        }
    }
}
