//! The keys that a changed scenario takes from the one that it was made from, and the record of those that it loses.

use eldg_formula::text::excerpt;
use serde_json::Value;

use super::key_path::KeyPath;
use super::settings::Removal;
use super::table::Key;
use super::{Document, KEYS, MeshSource, Scenario, reader};

#[derive(Clone)]
pub(super) struct Inheritance {
    pub(super) document: Document,
    removed: Vec<(Vec<String>, &'static str)>,
}

impl Inheritance {
    pub(super) fn new(document: Document) -> Self {
        Self { document, removed: Vec::new() }
    }

    /// Removes what is at a path, or the whole of a value that has no such parts. Returns whether there was anything.
    pub(super) fn remove(&mut self, path: &[impl AsRef<str>], reason: &'static str) -> bool {
        let mut object = &mut self.document;
        for (depth, name) in path.iter().map(AsRef::as_ref).enumerate() {
            if depth + 1 < path.len() && object.get(name).is_some_and(Value::is_object) {
                object = object[name].as_object_mut().expect("it is an object");
                continue;
            }
            let Some(value) = object.shift_remove(name) else { break };
            // A side of triangles is a wall anyway.
            if !(depth == 1 && value == "wall") {
                self.removed.push((path[..=depth].iter().map(|name| name.as_ref().into()).collect(), reason));
            }
            return true;
        }
        false
    }

    /// Removes the keys that pass a test, in the scenario and in each of its fields.
    pub(super) fn remove_keys(&mut self, test: impl Fn(&Key) -> bool, reason: &'static str) {
        let fields = self.field_names();
        for key in KEYS.iter().filter(|key| test(key)) {
            self.remove(&[key.name], reason);
            fields.iter().for_each(|field| _ = self.remove(&["fields", field, key.name], reason));
        }
    }

    pub(super) fn field_names(&self) -> Vec<String> {
        self.document
            .get("fields")
            .and_then(Value::as_object)
            .into_iter()
            .flat_map(Document::keys)
            .cloned()
            .collect()
    }

    /// What `base` has lost, now and in earlier overrides. Defaults do not count, nor keys that are `given` anew.
    pub(super) fn removals(&self, base: &Scenario, given: &[&KeyPath]) -> Vec<Removal> {
        let preset =
            base.preset.filter(|_| !self.removed.is_empty()).and_then(|name| Scenario::preset(name).ok());
        let removal = |(path, reason): &(Vec<String>, &'static str)| {
            let key = &path[..path.len().min(if path[0] == "fields" { 3 } else { 1 })];
            let is_from_preset = preset
                .as_ref()
                .is_some_and(|preset| value_at(&preset.document, key) == value_at(&base.document, key));
            Removal { path: path.clone(), reason, is_from_preset }
        };
        let is_lost = |(path, _): &&(Vec<String>, _)| !matches!(&path[..], [key] if base.has_default(key));
        let mut removals = base.removals.clone();
        removals.extend(self.removed.iter().filter(is_lost).map(removal));
        removals.retain(|removal| !given.iter().any(|path| removal.path.starts_with(&path.names())));
        removals
    }
}

fn value_at<'a>(document: &'a Document, path: &[String]) -> Option<&'a Value> {
    path[1..].iter().try_fold(document.get(&path[0])?, |value, name| value.get(name))
}

impl Scenario {
    /// Whether a key would have its present value if it were left out.
    pub(super) fn has_default(&self, key: &str) -> bool {
        let mut without = self.document.clone();
        let value = without.shift_remove(key);
        reader::read(without, &self.store()).is_ok_and(|read| read.document.get(key) == value.as_ref())
    }

    /// What overrides have removed of the preset's own keys. The user's are among a run's warnings.
    #[doc(hidden)]
    pub fn notes(&self) -> Vec<String> {
        self.describe_removals(true)
    }

    /// Each key that overrides have removed, with the reason.
    #[cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "only the page asks"))]
    pub(crate) fn removed_keys(&self) -> Vec<(String, &'static str)> {
        self.removals.iter().map(|removal| (removal.path.join("."), removal.reason)).collect()
    }

    /// What was guessed, ignored or removed as the scenario was read.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let of_mesh = self.mesh_source.iter().filter_map(MeshSource::file).flat_map(|file| &file.warnings);
        self.warning
            .iter()
            .chain(of_mesh)
            .cloned()
            .chain(self.table_warnings())
            .chain(self.describe_removals(false))
            .collect()
    }

    fn describe_removals(&self, is_from_preset: bool) -> Vec<String> {
        let removals: Vec<_> =
            self.removals.iter().filter(|own| own.is_from_preset == is_from_preset).collect();
        let sentence = |removals: &[&Removal]| {
            let key = |removal: &&Removal| {
                removal.path.iter().map(|name| excerpt(name)).collect::<Vec<_>>().join(".")
            };
            let keys: Vec<_> = removals.iter().map(key).collect();
            format!("Removed `{}`, because {}.", keys.join("`, `"), removals[0].reason)
        };
        removals.chunk_by(|one, other| one.reason == other.reason).map(sentence).collect()
    }
}
