//! Reads `parameters`: named constants, which may use one another and may have a slider's range.

use eldg_formula::text::excerpt;
use eldg_formula::{Scope, check_parameter_name};
use serde_json::Value;

use super::values::describe;
use super::{Document, values};
use crate::Error;

const MAX_PARAMETERS: usize = 64;

/// The parts of a parameter that has a slider.
pub(super) const SLIDER_PARTS: [&str; 3] = ["value", "min", "max"];

#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Parameter {
    pub(crate) name: String,
    pub(crate) value: f64,
    /// The ends of its slider, widened if needed to include the value.
    pub(crate) range: Option<[f64; 2]>,
}

pub(super) fn key(name: &str) -> String {
    format!("parameters.{}", excerpt(name))
}

pub(super) fn check_count(count: usize) -> Result<(), Error> {
    if count > MAX_PARAMETERS {
        return Err(Error::input("parameters", format!("there may be at most {MAX_PARAMETERS}")));
    }
    Ok(())
}

/// `pi`, `e` and the parameters.
pub(super) fn scope(parameters: &[Parameter]) -> Scope {
    parameters
        .iter()
        .fold(Scope::constants(), |scope, parameter| scope.constant(&parameter.name, parameter.value))
}

/// Reads entries that each have some of the [`SLIDER_PARTS`]. A `reserved` name is refused.
pub(super) fn read(entries: &mut Document, reserved: &[&str]) -> Result<Vec<Parameter>, Error> {
    check_count(entries.len())?;
    let mut taken = reserved.iter().fold(Scope::constants(), |scope, name| scope.constant(name, 0.0));
    for name in entries.keys() {
        check_parameter_name(name, &taken).map_err(|cause| Error::input(key(name), cause))?;
        taken = taken.constant(name, 0.0);
    }
    let unknown = |name: &String| Parameter { name: name.clone(), value: f64::NAN, range: None };
    let mut parameters: Vec<_> = entries.keys().map(unknown).collect();
    for index in evaluation_order(entries, &scope(&parameters))? {
        let name = &parameters[index].name;
        parameters[index].value =
            values::number(&key(name), &mut entries[name]["value"], &scope(&parameters))?;
    }
    let scope = scope(&parameters);
    for (parameter, entry) in parameters.iter_mut().zip(entries.values_mut()) {
        let range = range(&key(&parameter.name), entry, &scope)?;
        parameter.range = range.map(|[min, max]| [min.min(parameter.value), max.max(parameter.value)]);
        if range.is_none() {
            *entry = entry["value"].take();
        }
    }
    Ok(parameters)
}

/// A topological order: each parameter comes after those that it uses.
fn evaluation_order(entries: &mut Document, scope: &Scope) -> Result<Vec<usize>, Error> {
    let names: Vec<_> = entries.keys().cloned().collect();
    let mut uses = Vec::new();
    for (name, entry) in entries {
        let value = entry.get_mut("value").ok_or_else(|| Error::input(key(name), "has no `value`"))?;
        let formula = values::constant(&key(name), value, scope)?;
        uses.push(
            (0..names.len())
                .filter(|&other| formula.names().any(|used| used == names[other]))
                .collect::<Vec<_>>(),
        );
    }
    let mut order = Vec::new();
    while let Some(waiting) = (0..names.len()).find(|index| !order.contains(index)) {
        let is_ready =
            |index: &usize| !order.contains(index) && uses[*index].iter().all(|used| order.contains(used));
        let circular = || {
            Error::input(key(&names[waiting]), "has a circular definition, or uses a parameter that has one")
        };
        order.push((0..names.len()).find(is_ready).ok_or_else(circular)?);
    }
    Ok(order)
}

fn range(key: &str, entry: &mut Value, scope: &Scope) -> Result<Option<[f64; 2]>, Error> {
    let mut end = |field| {
        entry.get_mut(field).map(|end| values::number(&format!("{key}.{field}"), end, scope)).transpose()
    };
    match (end("min")?, end("max")?) {
        (None, None) => Ok(None),
        (Some(min), Some(max)) if min < max => Ok(Some([min, max])),
        (Some(_), Some(_)) => {
            let (min, max) = (describe(&entry["min"]), describe(&entry["max"]));
            Err(Error::input(key, format!("`min` must be less than `max`, not {min} and {max}")))
        }
        _ => Err(Error::input(key, "a slider needs both `min` and `max`")),
    }
}
