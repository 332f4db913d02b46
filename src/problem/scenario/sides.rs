//! Reads the keys that are given by side: `boundary`, `boundary_value` and `boundary_flux`.

use eldg_formula::Scope;
use eldg_formula::text::{excerpt, loose};
use eldg_mesh::{Boundary, BySide, Side};
use serde_json::{Map, Value, json};

use super::choices::{Choice, unknown_choice};
use super::values::{self, list, shared_or_each};
use crate::Error;

/// Stands for the sides that an object does not name.
pub(super) const OTHERS: &str = "others";

/// A field's sides: the rectangle's four, those and `shape` for a curved boundary, or those that a mesh file names.
#[derive(Clone)]
pub(super) struct Sides {
    pub(super) names: Vec<String>,
    pub(super) kinds: Vec<Boundary>,
    /// For each direction, the rectangle's low and high side. For a mesh from a file they are walls.
    pub(super) pairs: Vec<[Boundary; 2]>,
    mesh: MeshKind,
}

#[derive(Clone, Copy, PartialEq)]
enum MeshKind {
    Rectangle,
    Shape,
    File,
}

impl Sides {
    pub(super) fn of_rectangle(pairs: Vec<[Boundary; 2]>) -> Self {
        let names = Side::NAMES[..2 * pairs.len()].iter().map(|&name| name.into()).collect();
        Self { names, kinds: pairs.concat(), pairs, mesh: MeshKind::Rectangle }
    }

    /// The rectangle's sides are of this kind, and the curved part is a wall.
    pub(super) fn of_shape(kind: Boundary) -> Self {
        let mut sides = Self { mesh: MeshKind::Shape, ..Self::of_rectangle(vec![[kind; 2]; 2]) };
        sides.names.push("shape".into());
        sides.kinds.push(Boundary::Wall);
        sides
    }

    pub(super) fn of_file(names: &[String]) -> Self {
        let (kinds, pairs) = (vec![Boundary::Wall; names.len()], vec![[Boundary::Wall; 2]; 2]);
        Self { names: names.to_vec(), kinds, pairs, mesh: MeshKind::File }
    }

    pub(super) fn is_of_triangles(&self) -> bool {
        self.mesh != MeshKind::Rectangle
    }

    /// Applies a `boundary` value. On triangles, the value is rewritten as an object of the sides that it changes.
    pub(super) fn read(&self, value: &mut Value) -> Result<Self, Error> {
        if self.mesh == MeshKind::Rectangle {
            return kinds(value, &self.pairs).map(Self::of_rectangle);
        }
        let (named, others) = match value.take() {
            Value::Object(entries) => split("boundary", &entries, &self.names)?,
            whole => (Named::new(), Some(whole)),
        };
        let mut sides = self.clone();
        match others {
            Some(kind) if list(kind.clone()).len() == 1 => {
                sides.kinds.fill(Boundary::read("boundary", &list(kind)[0])?)
            }
            Some(mut each) if self.mesh == MeshKind::Shape => {
                sides.kinds[..4].copy_from_slice(&kinds(&mut each, &self.pairs)?.concat())
            }
            Some(_) => {
                let message = format!(
                    "give one kind for all sides, as wall, or name a side, as boundary.{}=open. The sides are {}",
                    excerpt(&self.names[0]),
                    self.names.join(", ")
                );
                return Err(Error::input("boundary", message));
            }
            None => {}
        }
        for (side, kind) in named {
            sides.kinds[side] = Boundary::read(&key_of("boundary", &self.names[side]), &kind)?;
        }
        if sides.kinds.contains(&Boundary::Periodic) {
            let message = "cannot be periodic on triangles. Use open, outflow, fixed or wall";
            return Err(Error::input("boundary", message));
        }
        if self.mesh == MeshKind::Shape {
            sides.pairs = sides.kinds.as_chunks().0.to_vec();
        }
        let changed = (0..self.kinds.len()).filter(|&side| sides.kinds[side] != self.kinds[side]);
        *value = changed.map(|side| (self.names[side].clone(), sides.kinds[side].name())).collect();
        Ok(sides)
    }
}

/// For each direction, the kinds of its two sides. Those that an object leaves out are the `defaults`.
fn kinds(value: &mut Value, defaults: &[[Boundary; 2]]) -> Result<Vec<[Boundary; 2]>, Error> {
    let dimensions = defaults.len();
    if let Value::Object(entries) = value {
        let (named, others) = split("boundary", entries, &Sides::of_rectangle(defaults.to_vec()).names)?;
        let mut all = others.map_or(Ok(defaults.to_vec()), |mut others| kinds(&mut others, defaults))?;
        for (side, kind) in named {
            all[side / 2][side % 2] = Boundary::read(&key_of("boundary", Side::NAMES[side]), &kind)?;
        }
        if let Some(side) = Side::all(dimensions).find(|side| {
            let pair = all[side.direction].map(|kind| kind == Boundary::Periodic);
            pair[usize::from(side.is_high)] && !pair[usize::from(!side.is_high)]
        }) {
            let opposite = Side { is_high: !side.is_high, ..side }.name();
            let message = format!(
                "is periodic, but {opposite} is not. A periodic direction joins its two sides, so give both"
            );
            return Err(Error::input(key_of("boundary", side.name()), message));
        }
        *value = all.iter().map(|pair| json!(pair.map(Boundary::name))).collect();
    }
    if dimensions == 1 && value.as_array().is_some_and(|entries| entries.len() == 2) {
        *value = json!([value.take()]);
    }
    let boundaries = shared_or_each("boundary", value, dimensions, pair)?;
    // One pair for all directions would be read back as one kind for each.
    if boundaries.iter().all(|&sides| sides == boundaries[0] && sides[0] != sides[1]) {
        *value = vec![value.take(); dimensions].into();
    }
    Ok(boundaries)
}

/// One kind for both sides of a direction, or a pair.
fn pair(key: &str, value: &mut Value) -> Result<[Boundary; 2], Error> {
    let kinds: Vec<_> =
        list(value.clone()).iter().map(|kind| Boundary::read(key, kind)).collect::<Result<_, _>>()?;
    let ([low @ high] | [low, high]) = kinds[..] else {
        let message = "give one kind for both sides, as wall, or one for each, as (wall, open)";
        return Err(Error::input(key, message));
    };
    if (low == Boundary::Periodic) != (high == Boundary::Periodic) {
        let message = "has one periodic side; a periodic direction joins its two sides, so both must be";
        return Err(Error::input(key, message));
    }
    *value = if low == high { low.name().into() } else { json!([low.name(), high.name()]) };
    Ok([low, high])
}

/// The kinds of side that a key applies to, as a test and in words.
pub(super) struct AllowedSides {
    pub(super) takes: fn(Boundary) -> bool,
    pub(super) words: &'static str,
}

/// One formula, or an object with one for each of some sides.
pub(super) fn formulas(
    key: &str,
    value: Option<&mut Value>,
    sides: &Sides,
    AllowedSides { takes, words }: AllowedSides,
    scope: &Scope,
) -> Result<BySide, Error> {
    let Some(value) = value else { return Ok(BySide::All(None)) };
    let (names, kind) = (&sides.names, |side: usize| sides.kinds[side]);
    let allowed = || (0..names.len()).filter(|&side| takes(kind(side)));
    let Value::Object(entries) = value else {
        if allowed().next().is_none() {
            return Err(Error::input(key, format!("is for {words}, but `boundary` has none")));
        }
        return Ok(BySide::All(Some(values::formula(key, value, scope)?)));
    };
    let (named, others) = split(key, entries, names)?;
    if let Some(&(side, _)) = named.iter().find(|entry| !takes(kind(entry.0)) && !entry.1.is_null()) {
        let message = format!("is for {words}, but that side is `{}`", kind(side).name());
        return Err(Error::input(key_of(key, &names[side]), message));
    }
    let mut each = Vec::new();
    entries.clear();
    for side in allowed() {
        let given = named.iter().find(|entry| entry.0 == side).map(|entry| &entry.1).or(others.as_ref());
        if let Some(mut given) = given.filter(|given| !given.is_null()).cloned() {
            each.push((side, values::formula(&key_of(key, &names[side]), &mut given, scope)?));
            entries.insert(names[side].clone(), given);
        }
    }
    Ok(if each.is_empty() { BySide::All(None) } else { BySide::Each(each) })
}

type Named = Vec<(usize, Value)>;

/// The entries of an object for the sides that it names, and for the others.
fn split(key: &str, entries: &Map<String, Value>, names: &[String]) -> Result<(Named, Option<Value>), Error> {
    let (mut named, mut others) = (Named::new(), None);
    for (name, value) in entries {
        let whole_key = key_of(key, name);
        let exact = names.iter().position(|known| known == name);
        match exact.or_else(|| names.iter().position(|known| loose(known) == loose(name))) {
            Some(side) if named.iter().any(|entry| entry.0 == side) => {
                return Err(Error::input(whole_key, "is given twice"));
            }
            Some(side) => named.push((side, value.clone())),
            None if loose(name) == OTHERS => others = Some(value.clone()),
            None => return Err(unknown_choice(&whole_key, &json!(name), names.iter().map(String::as_str))),
        }
    }
    Ok((named, others))
}

pub(super) fn key_of(key: &str, side: &str) -> String {
    format!("{key}.{}", excerpt(side))
}
