//! Reads `definitions`: named formulas, which other formulas use as if they were written out in brackets.

use eldg_formula::text::excerpt;
use eldg_formula::{Scope, check_parameter_name};
use serde_json::Value;

use super::{Document, Parameter, values};
use crate::Error;

const MAX_DEFINITIONS: usize = 64;

fn key(name: &str) -> String {
    format!("definitions.{}", excerpt(name))
}

/// `constants` with the definitions added. Their names must differ from the `reserved` ones and the parameters'.
pub(super) fn extend(
    document: &mut Document,
    mut constants: Scope,
    reserved: &[&str],
    parameters: &[Parameter],
) -> Result<Scope, Error> {
    let entries =
        values::named(document, "definitions", MAX_DEFINITIONS, r#"formulas, as {"r": "hypot(x, y)"}"#)?;
    let names = reserved.iter().copied().chain(parameters.iter().map(|parameter| parameter.name.as_str()));
    let mut taken = names.fold(Scope::constants(), |scope, name| scope.constant(name, 0.0));
    for (name, formula) in entries.into_iter().flatten() {
        check_parameter_name(name, &taken).map_err(|cause| Error::input(key(name), cause))?;
        taken = taken.constant(name, 0.0);
        constants = constants.definition(name, &values::text(formula).unwrap_or_default());
    }
    Ok(constants)
}

/// Parses each definition with every variable in scope, so that an error is reported there and not where it is used.
pub(super) fn check(document: &mut Document, scope: &Scope) -> Result<(), Error> {
    let Some(Value::Object(entries)) = document.get_mut("definitions") else { return Ok(()) };
    let faults = entries
        .iter_mut()
        .filter_map(|(name, formula)| values::formula(&key(name), formula, &scope.inside(name)).err());
    // A definition that only uses a faulty one fails too, with a longer message.
    faults.min_by_key(|fault| fault.to_string().matches("in the definition of").count()).map_or(Ok(()), Err)
}
