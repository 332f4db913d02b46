//! Checks a complete document and compiles it. Defaults are written into the document as it is read.

use super::values::{self, bounded, each_direction};
use super::{Axis, Cfl, Choice, Document, Integrator, Limiter, Model, Scenario, Scheme, mesh, parameters};
use crate::Error;
use crate::formula::{Formula, Scope, Variable};
use crate::spelling::loose;
use serde_json::Value;

pub(super) fn read(mut source: Document, preset: Option<&'static str>) -> Result<Scenario, Error> {
    let document = &mut source;
    let model = choice(document, "model", Model::Transport)?;
    let reserved = reserved_names(model, document.contains_key("grading"));
    let entries = document.get_mut("parameters").and_then(Value::as_object_mut);
    let parameters = entries.map_or(Ok(Vec::new()), |entries| parameters::read(entries, &reserved))?;
    let constants = parameters::scope(&parameters);
    let axes = mesh::read(document, model, &constants)?;
    check_keys_apply(document, model, &axes)?;

    let space = coordinates(constants.clone(), model, axes.len());
    let space_time = space.clone().variable('t', Variable::Time);
    let mut formula = |key, scope: Scope| {
        document.get_mut(key).map(|value| values::formula(key, value, &scope)).transpose()
    };
    let initial = formula("initial", space.at_start())?
        .ok_or_else(|| Error::input("initial", "is missing; give a formula, or start from a `preset`"))?;
    let exact = formula("exact", space_time.clone())?;
    let grading = formula("grading", constants.clone().variable('s', Variable::X))?;
    let velocity = vector(document, "velocity", axes.len(), &space_time)?;
    if model == Model::Transport && velocity.is_none() {
        return Err(Error::input("velocity", "is missing; transport needs one formula a direction"));
    }
    let mesh_velocity =
        vector(document, "mesh_velocity", axes.len(), &cell_widths(space_time, model, &axes))?;

    let mut number = |key, default: u8, requirement, holds| {
        bounded(key, document.entry(key).or_insert(default.into()), &constants, requirement, holds)
    };
    let degree =
        number("degree", 2, "0, 1, 2 or 3", |degree| [0.0, 1.0, 2.0, 3.0].contains(&degree))? as usize;
    let end_time = number("end_time", 1, "zero or positive", |time| time >= 0.0)?;
    let follow = number("follow", 1, "between 0 and 1", |share| (0.0..=1.0).contains(&share))?;
    let exact_every = document
        .get_mut("exact_every")
        .map(|value| positive("exact_every", value, &constants))
        .transpose()?;
    // The default is not written down, so that it goes on following the degree.
    let mut integrator = if degree <= 1 { Integrator::Cf2 } else { Integrator::Cf3c03 };
    if document.contains_key("integrator") {
        integrator = choice(document, "integrator", integrator)?;
    }
    Ok(Scenario {
        scheme: choice(document, "scheme", Scheme::EldgSt1)?,
        limiter: choice(document, "limiter", Limiter::None)?,
        cfl: cfl(document.entry("cfl").or_insert("auto".into()), &constants)?,
        reverse: reverse(document, model)?,
        velocity: velocity.unwrap_or_default(),
        model,
        axes,
        initial,
        exact,
        exact_every,
        parameters,
        degree,
        integrator,
        end_time,
        follow,
        mesh_velocity,
        grading,
        preset,
        document: source,
    })
}

/// The keys that need not be given, with the values that they then take.
pub(super) fn defaults() -> Document {
    let required = [("domain", "0, 1"), ("velocity", "0"), ("initial", "0")];
    let least = required.iter().map(|&(key, text)| (key.to_owned(), text.into())).collect();
    let mut document = read(least, None).map(|scenario| scenario.document).unwrap_or_default();
    document.retain(|key, _| required.iter().all(|entry| entry.0 != key));
    document
}

fn choice<T: Choice>(document: &mut Document, key: &str, default: T) -> Result<T, Error> {
    let choice = document.get(key).map_or(Ok(default), |value| T::read(key, value))?;
    document.insert(key.into(), choice.name().into());
    Ok(choice)
}

fn vector(
    document: &mut Document,
    key: &str,
    dimensions: usize,
    scope: &Scope,
) -> Result<Option<Vec<Formula>>, Error> {
    let read =
        |value| each_direction(key, value, dimensions, |key, entry| values::formula(key, entry, scope));
    document.get_mut(key).map(read).transpose()
}

fn positive(key: &str, value: &mut Value, scope: &Scope) -> Result<f64, Error> {
    bounded(key, value, scope, "positive", |number| number > 0.0)
}

fn cfl(value: &mut Value, scope: &Scope) -> Result<Cfl, Error> {
    if value.as_str().is_some_and(|typed| loose(typed) == "auto") {
        *value = "auto".into();
        return Ok(Cfl::Auto);
    }
    let scope = scope.clone().constant("auto", f64::NAN);
    bounded("cfl", value, &scope, "positive or `auto`", |cfl| cfl > 0.0).map(Cfl::Fixed)
}

fn reverse(document: &mut Document, model: Model) -> Result<bool, Error> {
    let reverse = choice(document, "reverse", false)?;
    document["reverse"] = reverse.into();
    if reverse && model != Model::VlasovPoisson {
        return Err(Error::input("reverse", "only the vlasov-poisson model can be reversed"));
    }
    Ok(reverse)
}

/// Refuses keys that the run would ignore.
fn check_keys_apply(document: &Document, model: Model, axes: &[Axis]) -> Result<(), Error> {
    let is_linear = model == Model::Transport;
    let misfits = [
        ("velocity", !is_linear, "is for the transport model; the others find their own velocity"),
        (
            "integrator",
            is_linear,
            "is for the nonlinear models; transport uses Runge–Kutta of order degree + 1",
        ),
        ("grading", axes.len() != 1, "is for 1D meshes only"),
        ("exact_every", !document.contains_key("exact"), "says when `exact` holds, but there is no `exact`"),
    ];
    match misfits.into_iter().find(|&(key, is_misfit, _)| is_misfit && document.contains_key(key)) {
        Some((key, _, cause)) => Err(Error::input(key, cause)),
        None => Ok(()),
    }
}

fn reserved_names(model: Model, is_graded: bool) -> Vec<&'static str> {
    let mut names = vec!["x", "y", "t", "dx", "dy", "auto"];
    if model == Model::VlasovPoisson {
        names.extend(["v", "dv"]);
    }
    if is_graded {
        names.push("s");
    }
    names
}

fn coordinates(scope: Scope, model: Model, dimensions: usize) -> Scope {
    let letters = match (model, dimensions) {
        (Model::VlasovPoisson, _) => "vy",
        (_, 2) => "y",
        _ => "",
    };
    letters
        .chars()
        .fold(scope.variable('x', Variable::X), |scope, letter| scope.variable(letter, Variable::Y))
}

fn cell_widths(scope: Scope, model: Model, axes: &[Axis]) -> Scope {
    let width = |axis: &Axis| (axis.high - axis.low) / axis.cells as f64;
    let scope =
        ["dx", "dy"].iter().zip(axes).fold(scope, |scope, (name, axis)| scope.constant(name, width(axis)));
    if model == Model::VlasovPoisson { scope.constant("dv", width(&axes[1])) } else { scope }
}
