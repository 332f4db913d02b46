//! Reads `probes` and `integrals`.

use eldg_formula::text::{describe, excerpt, readable};
use eldg_formula::{Formula, Scope};
use eldg_mesh::Axis;

use super::values::{self, Document, each_direction};
use crate::Error;

const MAX_ENTRIES: usize = 100;

/// A point at which every field is measured.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Probe {
    pub(crate) name: String,
    /// In 1D, y is 0.
    pub(crate) point: [f64; 2],
}

impl Probe {
    /// The error for a probe that is not in the domain, which `domain` describes.
    pub(crate) fn outside(&self, coordinates: &[char], domain: &str) -> Error {
        Error::input(
            format!("probes.{}", self.name),
            format!("{} is outside {domain}", describe(coordinates, &self.point)),
        )
    }
}

/// The name is only a label, so any short text will do.
fn key(parent: &str, name: &str) -> Result<String, Error> {
    let key = format!("{parent}.{}", excerpt(name));
    if name.is_empty() || excerpt(name) != name || name.trim() != name {
        return Err(Error::input(
            key,
            "a name needs 1 to 40 characters on one line, with no space at its ends",
        ));
    }
    Ok(key)
}

pub(super) fn probes(
    document: &mut Document,
    axes: &[Axis],
    coordinates: [char; 2],
    constants: &Scope,
) -> Result<Vec<Probe>, Error> {
    let entries = values::named(document, "probes", MAX_ENTRIES, r#"points, as {"well": [5, 0.5]}"#)?;
    let probe = |(name, value): (&String, &mut serde_json::Value)| {
        let place = each_direction(&key("probes", name)?, value, axes.len(), |key, own| {
            values::number(key, own, constants)
        })?;
        let probe =
            Probe { name: name.clone(), point: [place[0], place.get(1).copied().unwrap_or_default()] };
        let is_inside =
            |(axis, &own): (&Axis, &f64)| (own - axis.low).min(axis.high - own) >= -1e-9 * axis.length();
        if axes.iter().zip(&place).all(is_inside) {
            return Ok(probe);
        }
        let ends = axes.iter().map(|axis| format!("[{}, {}]", readable(axis.low, 6), readable(axis.high, 6)));
        Err(probe.outside(
            &coordinates[..axes.len()],
            &format!("the domain, {}", ends.collect::<Vec<_>>().join(" × ")),
        ))
    };
    entries.into_iter().flatten().map(probe).collect()
}

/// Each with its name. `scope` is a source's.
pub(super) fn integrals(document: &mut Document, scope: &Scope) -> Result<Vec<(String, Formula)>, Error> {
    let entries = values::named(document, "integrals", MAX_ENTRIES, r#"formulas, as {"energy": "u^2"}"#)?;
    let integral = |(name, value): (&String, _)| {
        Ok((name.clone(), values::formula(&key("integrals", name)?, value, scope)?))
    };
    entries.into_iter().flatten().map(integral).collect()
}
