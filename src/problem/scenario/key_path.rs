//! Paths into a scenario's keys, such as `velocity[1]`, `parameters.T.max` and `fields.T.boundary_value.left`.

use eldg_formula::text::{excerpt, loose, nearest};

use super::parameters::SLIDER_PARTS;
use super::table::{KEYS, Key, key_is};
use crate::Error;

/// Keys that other solvers have, with advice on what to use here.
const FOREIGN_KEYS: &[(&str, &str)] = &[
    ("dt timestep stepsize steps nt", "there is no fixed step; `cfl` sets its size"),
    ("nx ny dx resolution grid points", "the mesh is set by `cells`"),
    ("order", "the order is `degree` + 1"),
    ("tmax tend tfinal finaltime duration", "the run stops at `end_time`"),
    ("tol rtol atol", "the time error that `auto` allows is set by `tolerance`"),
];

const TABLE_PARTS: [&str; 4] = ["file", "array", "range", "interpolation"];

#[derive(Debug, Clone, PartialEq)]
pub(super) enum KeyPath {
    Key(&'static str),
    /// One direction's entry in a list.
    Direction(&'static str, usize),
    Parameter(String),
    /// The `value`, `min` or `max` of a parameter.
    Slider(String, &'static str),
    /// One side's entry in an object.
    Side(&'static str, String),
    /// A further field, or one of its keys.
    Field(String, Option<Box<KeyPath>>),
    /// One of the `definitions`, `data`, `probes` or `integrals`, or a fluid's variable in `initial`.
    Entry(&'static str, String),
    /// One of the [`TABLE_PARTS`] of a table.
    Table(String, &'static str),
    /// `view` and `view.*`, which belong to the page.
    View,
}

impl KeyPath {
    pub(super) fn parse(typed: &str) -> Result<Self, Error> {
        let (head, rest) =
            typed.trim().split_once(['.', '[']).map_or((typed, None), |(head, rest)| (head, Some(rest)));
        if loose(head) == "view" {
            return Ok(Self::View);
        }
        let head = KEYS.iter().find(|key| key.alias == Some(&loose(head))).map_or(head, |key| key.name);
        let key = find(head, &KEYS.iter().map(|key| key.name).collect::<Vec<_>>(), "")?;
        match (key, rest.map(|rest| rest.strip_suffix(']').unwrap_or(rest))) {
            (_, None) => Ok(Self::Key(key)),
            ("parameters", Some(rest)) => match rest.split_once('.') {
                Some((name, field)) => Self::slider(name, field),
                None => Ok(Self::Parameter(rest.to_owned())),
            },
            ("data", Some(rest)) => match rest.split_once('.') {
                Some((name, part)) => Ok(Self::Table(name.trim().to_owned(), table_part(name, part)?)),
                None => Ok(Self::Entry(key, rest.trim().to_owned())),
            },
            ("definitions" | "probes" | "integrals" | "initial", Some(name)) => {
                // A label may end in a bracket of its own, as in `mass [kg]`.
                let name = rest.filter(|rest| rest.contains('[')).unwrap_or(name);
                Ok(Self::Entry(key, name.trim().to_owned()))
            }
            ("fields", Some(rest)) => match rest.split_once('.') {
                Some((name, inner)) => Self::in_field(
                    name,
                    if typed.trim_end().ends_with(']') { format!("{inner}]") } else { inner.into() },
                ),
                None => Ok(Self::Field(rest.trim().to_owned(), None)),
            },
            (_, Some(side)) if key_is(key, |key| key.has_sides) && side.starts_with(char::is_alphabetic) => {
                Ok(Self::Side(key, side.trim().to_owned()))
            }
            (_, Some(index @ ("0" | "1"))) if key_is(key, Key::has_directions) => {
                Ok(Self::Direction(key, usize::from(index == "1")))
            }
            // A mesh's file may number its sides.
            (_, Some(side))
                if key_is(key, |key| key.has_sides) && !typed.contains('[') && !side.trim().is_empty() =>
            {
                Ok(Self::Side(key, side.trim().to_owned()))
            }
            _ if key_is(key, Key::has_directions) => {
                Err(Error::input(excerpt(typed), format!("write `{key}[0]` or `{key}[1]`")))
            }
            _ if key_is(key, |key| key.has_sides) => {
                Err(Error::input(excerpt(typed), format!("name a side, as in `{key}.left`")))
            }
            _ => Err(Error::input(excerpt(typed), format!("`{key}` has no parts"))),
        }
    }

    /// A path within the field called `name`.
    pub(super) fn in_field(name: &str, typed: String) -> Result<Self, Error> {
        let parent = super::fields::key(name);
        let own = || KEYS.iter().filter(|key| key.is_per_field);
        let head = typed.split(['.', '[']).next().unwrap_or_default();
        if own().all(|key| key.alias != Some(&loose(head))) {
            find(head, &own().map(|key| key.name).collect::<Vec<_>>(), &format!("{parent}."))?;
        }
        let inner = Self::parse(&typed).map_err(|error| error.under(&parent))?;
        Ok(Self::Field(name.trim().to_owned(), Some(inner.into())))
    }

    /// The names that lead to it in a document.
    pub(super) fn names(&self) -> Vec<String> {
        match self {
            Self::Key(key) => vec![(*key).into()],
            Self::Direction(key, index) => vec![(*key).into(), index.to_string()],
            Self::Side(key, side) => vec![(*key).into(), side.clone()],
            Self::Parameter(name) | Self::Slider(name, _) => vec!["parameters".into(), name.clone()],
            Self::Entry(key, name) => vec![(*key).into(), name.clone()],
            Self::Table(name, part) => vec!["data".into(), name.clone(), (*part).into()],
            Self::Field(name, inner) => ["fields".into(), name.clone()]
                .into_iter()
                .chain(inner.iter().flat_map(|inner| inner.names()))
                .collect(),
            Self::View => vec!["view".into()],
        }
    }

    /// For a mesh from a file, where `boundary.1` is a side and not a direction.
    pub(super) fn with_numbered_side(&self) -> Self {
        match self {
            Self::Direction("boundary", number) => Self::Side("boundary", number.to_string()),
            Self::Field(name, Some(inner)) => {
                Self::Field(name.clone(), Some(inner.with_numbered_side().into()))
            }
            other => other.clone(),
        }
    }

    pub(super) fn slider(name: &str, field: &str) -> Result<Self, Error> {
        Ok(Self::Slider(
            name.to_owned(),
            find(field, &SLIDER_PARTS, &format!("{}.", super::parameters::key(name)))?,
        ))
    }
}

/// The key that is meant in an entry of `data`.
pub(super) fn table_part(table: &str, typed: &str) -> Result<&'static str, Error> {
    find(typed, &TABLE_PARTS, &format!("data.{}.", excerpt(table)))
}

fn find(typed: &str, known: &[&'static str], prefix: &str) -> Result<&'static str, Error> {
    let spelling = loose(typed);
    known.iter().copied().find(|key| loose(key) == spelling).ok_or_else(|| {
        let shown = excerpt(typed);
        let foreign = FOREIGN_KEYS
            .iter()
            .find(|(names, _)| prefix.is_empty() && names.split(' ').any(|name| name == spelling));
        let advice = match (foreign, nearest(typed, known.iter().copied())) {
            (Some((_, advice)), _) => format!(": {advice}"),
            (None, Some(suggestion)) => format!("; did you mean `{suggestion}`?"),
            (None, None) if prefix.is_empty() => format!(". A parameter is set as `parameters.{shown}`"),
            (None, None) => format!(". The keys here are {}", known.join(", ")),
        };
        Error::input(format!("{prefix}{shown}"), format!("unknown key{advice}"))
    })
}
