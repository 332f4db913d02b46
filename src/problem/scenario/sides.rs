//! Reads the keys that are given by side: `boundary`, `boundary_value` and `boundary_flux`.

use eldg_formula::Scope;
use eldg_formula::text::excerpt;
use eldg_mesh::triangulation::Triangulation;
use eldg_mesh::{Boundary, BySide, Side};
use serde_json::{Value, json};

use super::choices::Choice;
use super::side_names::{Entries, Entry, OTHERS, SideNames, key_of};
use super::values::{self, Document, list, shared_or_each};
use crate::Error;

/// A field's sides: the rectangle's four, those and `shape` for a curved boundary, or those that a mesh file names.
#[derive(Clone)]
pub(super) struct Sides {
    pub(super) names: Vec<String>,
    pub(super) kinds: Vec<Boundary>,
    /// For each direction, the rectangle's low and high side. For a mesh from a file they are walls.
    pub(super) pairs: Vec<[Boundary; 2]>,
    mesh: MeshKind,
    lookup: SideNames,
}

#[derive(Clone, Copy, PartialEq)]
enum MeshKind {
    Rectangle,
    Shape,
    File,
}

impl Sides {
    pub(super) fn of_rectangle(pairs: Vec<[Boundary; 2]>) -> Self {
        let names: Vec<_> = Side::NAMES[..2 * pairs.len()].iter().map(|&name| name.into()).collect();
        Self {
            lookup: SideNames::new(&names),
            names,
            kinds: pairs.concat(),
            pairs,
            mesh: MeshKind::Rectangle,
        }
    }

    /// The rectangle's sides are of this kind, and the curved part is a wall.
    pub(super) fn of_shape(kind: Boundary) -> Self {
        let mut sides = Self { mesh: MeshKind::Shape, ..Self::of_rectangle(vec![[kind; 2]; 2]) };
        sides.names.push("shape".into());
        sides.kinds.push(Boundary::Wall);
        Self { lookup: SideNames::new(&sides.names), ..sides }
    }

    pub(super) fn of_file(mesh: &Triangulation) -> Self {
        let (kinds, pairs) = (vec![Boundary::Wall; mesh.sides.len()], vec![[Boundary::Wall; 2]; 2]);
        Self {
            names: mesh.sides.clone(),
            kinds,
            pairs,
            mesh: MeshKind::File,
            lookup: SideNames::of_file(mesh),
        }
    }

    pub(super) fn is_of_triangles(&self) -> bool {
        self.mesh != MeshKind::Rectangle
    }

    /// Applies a `boundary` value. On triangles, the value is rewritten as an object of the sides that it changes.
    pub(super) fn read(&self, value: &mut Value) -> Result<Self, Error> {
        if self.mesh == MeshKind::Rectangle {
            return kinds(value, &self.pairs).map(Self::of_rectangle);
        }
        let entries = match value.take() {
            Value::Object(object) => self.lookup.resolve("boundary", &object)?,
            whole => Entries::whole(whole),
        };
        let mut sides = self.clone();
        match entries.others.clone() {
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
        // For a mesh from a file, the kind of the other sides is kept as such, since another file may have more of them.
        let mut written = Document::new();
        if self.mesh == MeshKind::File && sides.kinds != self.kinds {
            written.insert(OTHERS.into(), sides.kinds[0].name().into());
        }
        let unnamed = if self.mesh == MeshKind::File { &sides.kinds } else { &self.kinds }.clone();
        let kind_of = |entry: &Entry| Boundary::read(&key_of("boundary", &entry.name), &entry.value);
        for (side, kind) in sides.kinds.iter_mut().enumerate() {
            *kind = entries.of(side).map_or(Ok(*kind), kind_of)?;
        }
        if sides.kinds.contains(&Boundary::Periodic) {
            let message = "cannot be periodic on triangles. Use open, outflow, fixed or wall";
            return Err(Error::input("boundary", message));
        }
        if self.mesh == MeshKind::Shape {
            sides.pairs = sides.kinds.as_chunks().0.to_vec();
        }
        if self.lookup.overlap() {
            for entry in &entries.named {
                written.insert(entry.name.clone(), kind_of(entry)?.name().into());
            }
        } else {
            let changed = (0..self.kinds.len()).filter(|&side| sides.kinds[side] != unnamed[side]);
            written.extend(changed.map(|side| (self.names[side].clone(), sides.kinds[side].name().into())));
        }
        *value = written.into();
        Ok(sides)
    }
}

/// For each direction, the kinds of its two sides. Those that an object leaves out are the `defaults`.
fn kinds(value: &mut Value, defaults: &[[Boundary; 2]]) -> Result<Vec<[Boundary; 2]>, Error> {
    let dimensions = defaults.len();
    if let Value::Object(object) = value {
        let Entries { named, others, .. } =
            Sides::of_rectangle(defaults.to_vec()).lookup.resolve("boundary", object)?;
        let mut all = others.map_or(Ok(defaults.to_vec()), |mut others| kinds(&mut others, defaults))?;
        for Entry { name, sides, value } in named {
            all[sides[0] / 2][sides[0] % 2] = Boundary::read(&key_of("boundary", &name), &value)?;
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
    let Value::Object(object) = value else {
        if allowed().next().is_none() {
            return Err(Error::input(key, format!("is for {words}, but `boundary` has none")));
        }
        return Ok(BySide::All(Some(values::formula(key, value, scope)?)));
    };
    let entries = sides.lookup.resolve(key, object)?;
    let is_misplaced =
        |entry: &&Entry| !entry.value.is_null() && !entry.sides.iter().any(|&side| takes(kind(side)));
    if let Some(entry) = entries.named.iter().find(is_misplaced) {
        let message = format!("is for {words}, but that side is `{}`", kind(entry.sides[0]).name());
        return Err(Error::input(key_of(key, &entry.name), message));
    }
    let mut each = Vec::new();
    object.clear();
    for side in allowed() {
        let (name, given) = match (entries.of(side), &entries.others) {
            (Some(entry), _) => (entry.name.as_str(), &entry.value),
            (None, Some(others)) if sides.lookup.overlap() => (OTHERS, others),
            (None, others) => (names[side].as_str(), others.as_ref().unwrap_or(&Value::Null)),
        };
        let mut given = given.clone();
        if !given.is_null() {
            each.push((side, values::formula(&key_of(key, name), &mut given, scope)?));
        }
        // An empty entry still keeps a larger group's formula off its side.
        if !given.is_null() || (sides.lookup.overlap() && entries.of(side).is_some()) {
            object.insert(name.into(), given);
        }
    }
    if allowed().next().is_none() && entries.others.is_some_and(|others| !others.is_null()) {
        return Err(Error::input(key, format!("is for {words}, but `boundary` has none")));
    }
    Ok(if each.is_empty() { BySide::All(None) } else { BySide::Each(each) })
}
