//! Which side each entry of a key such as `boundary` is for. A name in a mesh's file may stand for several sides.

use eldg_formula::text::{excerpt, loose};
use eldg_mesh::triangulation::Triangulation;
use serde_json::{Value, json};

use super::choices::unknown_choice;
use super::values::{self, Document};
use crate::Error;

/// Stands for the sides that an object does not name.
pub(super) const OTHERS: &str = "others";

#[derive(Clone)]
pub(super) struct SideNames {
    /// Each name with its sides. The first are the sides' own names, in their order.
    groups: Vec<(String, Vec<usize>)>,
    count: usize,
    inner_curves: Vec<String>,
}

/// An object's entries, matched to the sides.
pub(super) struct Entries {
    pub(super) named: Vec<Entry>,
    pub(super) others: Option<Value>,
    /// For each side, the index in `named` of the entry that it takes.
    chosen: Vec<Option<usize>>,
}

pub(super) struct Entry {
    /// As the mesh spells it.
    pub(super) name: String,
    pub(super) sides: Vec<usize>,
    pub(super) value: Value,
}

impl SideNames {
    pub(super) fn new(names: &[String]) -> Self {
        let groups = names.iter().enumerate().map(|(side, name)| (name.clone(), vec![side])).collect();
        Self { groups, count: names.len(), inner_curves: Vec::new() }
    }

    pub(super) fn of_file(mesh: &Triangulation) -> Self {
        let mut names = Self { inner_curves: mesh.groups.inner_curves.clone(), ..Self::new(&mesh.sides) };
        for (name, members) in &mesh.groups.curves {
            let sides = (0..names.count).filter(|&side| members.contains(&mesh.sides[side])).collect();
            match names.groups.iter_mut().find(|group| group.0 == *name) {
                Some(group) => group.1 = sides,
                None => names.groups.push((name.clone(), sides)),
            }
        }
        names
    }

    /// Whether any name stands for more than a side of its own.
    pub(super) fn overlap(&self) -> bool {
        self.groups.iter().map(|group| group.1.len()).sum::<usize>() > self.count
    }

    /// A side takes the entry of the smallest group that it is in.
    pub(super) fn resolve(&self, key: &str, object: &Document) -> Result<Entries, Error> {
        let (mut named, mut others) = (Vec::<Entry>::new(), None);
        for (typed, value) in object {
            let exact = self.groups.iter().find(|group| group.0 == *typed);
            match exact.or_else(|| self.groups.iter().find(|group| loose(&group.0) == loose(typed))).cloned()
            {
                Some((name, _)) if named.iter().any(|entry| entry.name == name) => {
                    return Err(Error::input(key_of(key, typed), "is given twice"));
                }
                Some((name, sides)) => named.push(Entry { name, sides, value: value.clone() }),
                None if loose(typed) == OTHERS => others = Some(value.clone()),
                None => return Err(self.unknown(key, typed)),
            }
        }
        let chosen = (0..self.count).map(|side| self.choose(key, &named, side)).collect::<Result<_, _>>()?;
        let entries = Entries { named, others, chosen };
        let is_overruled = |entry: &&Entry| {
            entry.sides.iter().filter_map(|&side| entries.of(side)).all(|chosen| !chosen.agrees_with(entry))
        };
        if let Some(entry) = entries.named.iter().find(is_overruled) {
            let message = "would have no effect, because smaller groups are given for all its curves";
            return Err(Error::input(key_of(key, &entry.name), message));
        }
        Ok(entries)
    }

    fn choose(&self, key: &str, named: &[Entry], side: usize) -> Result<Option<usize>, Error> {
        let given = || named.iter().enumerate().filter(|(_, entry)| entry.sides.contains(&side));
        let mut smallest = given().filter(|(_, entry)| !given().any(|(_, other)| other.is_within(entry)));
        let Some((index, first)) = smallest.next() else { return Ok(None) };
        let Some((_, other)) = smallest.find(|(_, other)| !other.agrees_with(first)) else {
            return Ok(Some(index));
        };
        let advice = match first.sides == other.sides {
            true => "Give only one of them".into(),
            false => format!("Give `{}` too", key_of(key, &self.groups[side].0)),
        };
        let message =
            format!("contradicts `{}` on the curves that they share. {advice}", key_of(key, &first.name));
        Err(Error::input(key_of(key, &other.name), message))
    }

    fn unknown(&self, key: &str, typed: &str) -> Error {
        if self.inner_curves.iter().any(|name| loose(name) == loose(typed)) {
            let message = "this curve is inside the mesh, and a condition can be given only on the boundary";
            return Error::input(key_of(key, typed), message);
        }
        unknown_choice(&key_of(key, typed), &json!(typed), self.groups.iter().map(|group| group.0.as_str()))
    }
}

impl Entries {
    /// With one value for all the sides.
    pub(super) fn whole(value: Value) -> Self {
        Self { named: Vec::new(), others: Some(value), chosen: Vec::new() }
    }

    pub(super) fn of(&self, side: usize) -> Option<&Entry> {
        Some(&self.named[(*self.chosen.get(side)?)?])
    }
}

impl Entry {
    fn is_within(&self, other: &Self) -> bool {
        self.sides.len() < other.sides.len() && self.sides.iter().all(|side| other.sides.contains(side))
    }

    fn agrees_with(&self, other: &Self) -> bool {
        let [own, other] =
            [self, other].map(|entry| values::text(&entry.value).map(|text| text.replace(' ', "")));
        own == other
    }
}

pub(super) fn key_of(key: &str, side: &str) -> String {
    format!("{key}.{}", excerpt(side))
}
