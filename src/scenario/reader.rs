//! Checks a complete document and compiles it. Defaults are written into the document as it is read.

use super::table::KEYS;
use super::values::{self, bounded, describe, each_direction};
use super::{
    Cfl, Choice, Document, Integrator, Limiter, Scenario, Scheme, choices, definitions, mesh, parameters,
};
use crate::Error;
use crate::equation::{Form, MODELS, Model, Terms};
use crate::formula::{Formula, Scope, Variable};
use crate::mesh::Axis;
use crate::spelling::loose;
use serde_json::Value;

pub(super) fn read(mut source: Document, preset: Option<&'static str>) -> Result<Scenario, Error> {
    let document = &mut source;
    let model = document.get("model").map_or(Ok(MODELS[0]), choices::model)?;
    document.insert("model".into(), model.name().into());
    let has_solution = document.contains_key("source") || document.contains_key("flux");
    let mut reserved = reserved_names(model, document.contains_key("grading"));
    reserved.extend(has_solution.then(|| "u".to_owned()));
    let reserved: Vec<_> = reserved.iter().map(String::as_str).collect();
    let entries = document.get_mut("parameters").and_then(Value::as_object_mut);
    let parameters = entries.map_or(Ok(Vec::new()), |entries| parameters::read(entries, &reserved))?;
    let constants = definitions::extend(document, parameters::scope(&parameters), &reserved, &parameters)?;
    let axes = mesh::read(document, model, &constants)?;
    check_keys_apply(document, model, &axes)?;

    let space = coordinates(constants.clone(), model, axes.len());
    let space_time = space.clone().variable('t', Variable::Time);
    let with_solution = space_time.clone().variable('u', Variable::Solution);
    definitions::check(document, &with_solution)?;
    let mut formula = |key, scope: Scope| {
        document.get_mut(key).map(|value| values::formula(key, value, &scope)).transpose()
    };
    let initial = formula("initial", space.at_start())?
        .ok_or_else(|| Error::input("initial", "is missing; give a formula, or start from a `preset`"))?;
    let exact = formula("exact", space_time.clone())?;
    let source_term = formula("source", with_solution)?;
    let boundary_value = formula("boundary_value", space_time.clone())?;
    let grading = formula("grading", constants.clone().variable('s', Variable::X))?;
    let has_right_side = document.contains_key("diffusion") || document.contains_key("source");
    if has_right_side && model.takes("velocity") {
        document.entry("velocity").or_insert_with(|| vec!["0"; axes.len()].into());
    }
    let velocity = vector(document, "velocity", axes.len(), &space_time)?;
    let flux = vector(document, "flux", axes.len(), &constants.clone().variable('u', Variable::X))?;
    if let Some((key, content)) = model.required.iter().find(|(key, _)| !document.contains_key(*key)) {
        return Err(Error::input(*key, format!("is missing; {} needs {content}", model.name())));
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
    let tolerance =
        document.get_mut("tolerance").map(|value| positive("tolerance", value, &constants)).transpose()?;
    let diffusion = document
        .get_mut("diffusion")
        .map_or(Ok([0.0; 2]), |value| diffusion(value, axes.len(), &constants))?;
    let form = match document.contains_key("form") {
        true => choice(document, "form", Form::Conservative)?,
        false => Form::Conservative,
    };
    // The default is not written down, so that it goes on following the degree.
    let mut integrator = if degree <= 1 { Integrator::Cf2 } else { Integrator::Cf3c03 };
    if document.contains_key("integrator") {
        integrator = choice(document, "integrator", integrator)?;
    }
    let cfl = cfl(document.entry("cfl").or_insert("auto".into()), &constants)?;
    // Curved paths pay only where steps may be long, and a smooth velocity can be traced to high order.
    let is_traceable =
        velocity.as_ref().is_some_and(|velocity| !velocity.iter().any(Formula::switches_in_space));
    let prefers_curves = cfl == Cfl::Auto && is_traceable && follow == 1.0 && mesh_velocity.is_none();
    let scheme = match velocity.is_some() {
        // This default is not written down either, so that it goes on following the CFL number.
        true if !document.contains_key("scheme") => {
            if prefers_curves {
                Scheme::EldgCurved
            } else {
                Scheme::EldgSt1
            }
        }
        _ => scheme(document, model)?,
    };
    if model.makes_shocks {
        check_follows_shocks(scheme, follow, mesh_velocity.is_some())?;
    }
    Ok(Scenario {
        scheme,
        limiter: choice(
            document,
            "limiter",
            if model.makes_shocks { Limiter::Shocks } else { Limiter::None },
        )?,
        cfl,
        tolerance,
        reverse: reverse(document, model)?,
        title: caption(document, "title", 200)?,
        note: caption(document, "note", 2000)?,
        terms: Terms {
            initial,
            velocity: velocity.unwrap_or_default(),
            flux: flux.unwrap_or_default(),
            form,
            diffusion,
            source: source_term,
            boundary_value,
        },
        model,
        axes,
        exact,
        exact_every,
        parameters,
        degree,
        integrator,
        is_integrator_free: !document.contains_key("integrator"),
        warning: None,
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

/// Plain text of at most `longest` characters, whose only control characters are line breaks and tabs.
fn caption(document: &mut Document, key: &str, longest: usize) -> Result<Option<String>, Error> {
    let Some(value) = document.get(key) else { return Ok(None) };
    let typed = values::text(value)
        .ok_or_else(|| Error::input(key, format!("needs text, not {}", describe(value))))?;
    let text = typed.trim().replace("\r\n", "\n").replace('\r', "\n");
    if text.chars().count() > longest {
        return Err(Error::input(key, format!("may have at most {longest} characters")));
    }
    if text
        .contains(|c: char| (c.is_control() && !matches!(c, '\n' | '\t')) || c == char::REPLACEMENT_CHARACTER)
    {
        return Err(Error::input(key, "has a character that cannot be shown"));
    }
    match text.is_empty() {
        true => document.shift_remove(key),
        false => document.insert(key.into(), text.clone().into()),
    };
    Ok(Some(text).filter(|text| !text.is_empty()))
}

fn positive(key: &str, value: &mut Value, scope: &Scope) -> Result<f64, Error> {
    bounded(key, value, scope, "positive", |number| number > 0.0)
}

/// One number, or in 2D one for each direction.
fn diffusion(value: &mut Value, dimensions: usize, scope: &Scope) -> Result<[f64; 2], Error> {
    let read = |key: &str, value: &mut Value| {
        let requirement = "zero or positive (negative diffusion has no stable solution)";
        bounded(key, value, scope, requirement, |nu| nu >= 0.0)?;
        bounded(key, value, scope, "at most 1e100", |nu| nu <= 1e100)
    };
    let typed = value.as_str().map(str::trim).filter(|_| dimensions == 2).unwrap_or_default();
    if let Some((whole, decimals)) = typed.split_once(',')
        && typed.replacen(',', ".", 1).parse::<f64>().is_ok()
    {
        // Nobody writes the pair (1, 05), and hardly anybody the pair (0, 5).
        if whole == "0" || (decimals.starts_with('0') && decimals != "0") {
            return read("diffusion", value).map(|nu| [nu; 2]);
        }
        let message = format!(
            "`{typed}` is ambiguous: write {whole}.{decimals} for one number, or ({typed}) for one in each direction"
        );
        return Err(Error::input("diffusion", message));
    }
    let each = values::shared_or_each("diffusion", value, dimensions, read)?;
    Ok([each[0], each[dimensions - 1]])
}

fn cfl(value: &mut Value, scope: &Scope) -> Result<Cfl, Error> {
    if value.as_str().is_some_and(|typed| loose(typed) == "auto") {
        *value = "auto".into();
        return Ok(Cfl::Auto);
    }
    let scope = scope.clone().constant("auto", f64::NAN);
    bounded("cfl", value, &scope, "positive or `auto`", |cfl| cfl > 0.0).map(Cfl::Fixed)
}

fn scheme(document: &mut Document, model: &Model) -> Result<Scheme, Error> {
    let scheme = choice(document, "scheme", Scheme::EldgSt1)?;
    if scheme == Scheme::SldgSplit && !model.is_in_phase_space {
        let message =
            "sldg-split is for the vlasov-poisson model, in which x and v can take turns. Try eldg-st1";
        return Err(Error::input("scheme", message));
    }
    Ok(scheme)
}

fn reverse(document: &mut Document, model: &Model) -> Result<bool, Error> {
    let reverse = choice(document, "reverse", false)?;
    document["reverse"] = reverse.into();
    if reverse && !model.is_reversible {
        return Err(Error::input("reverse", "only the vlasov-poisson model can be reversed"));
    }
    Ok(reverse)
}

/// Refuses the ways of moving a mesh that cannot pass through a shock.
fn check_follows_shocks(scheme: Scheme, follow: f64, has_mesh_velocity: bool) -> Result<(), Error> {
    const OWN_MESH: &str = "a conservation law's mesh finds its own way through shocks";
    match scheme {
        Scheme::Sldg | Scheme::SldgQc | Scheme::SldgSplit => Err(Error::input(
            "scheme",
            "SLDG carries every point of a cell along its characteristic, and a conservation law's \
             characteristics end in shocks. Use \"eldg\" or \"rkdg\"",
        )),
        Scheme::Rkdg => Ok(()),
        Scheme::EldgSt1 | Scheme::EldgSt2 | Scheme::EldgCurved if has_mesh_velocity => {
            Err(Error::input("mesh_velocity", format!("cannot be given, because {OWN_MESH}")))
        }
        Scheme::EldgSt1 | Scheme::EldgSt2 | Scheme::EldgCurved if follow != 0.0 && follow != 1.0 => {
            Err(Error::input("follow", format!("must be 1, or 0 for RKDG, because {OWN_MESH}")))
        }
        Scheme::EldgSt1 | Scheme::EldgSt2 | Scheme::EldgCurved => Ok(()),
    }
}

/// Refuses keys that the run would ignore.
fn check_keys_apply(document: &Document, model: &Model, axes: &[Axis]) -> Result<(), Error> {
    let of_models = KEYS.iter().filter_map(|key| Some((key.name, !model.takes(key.name), key.misfit?)));
    let mut misfits = of_models.chain([
        ("grading", axes.len() != 1, "is for 1D meshes only"),
        (
            "boundary_value",
            !axes.iter().flat_map(|axis| axis.sides).any(|side| side.takes_boundary_value()),
            "is for open and fixed sides, but `boundary` has none",
        ),
        ("exact_every", !document.contains_key("exact"), "says when `exact` holds, but there is no `exact`"),
    ]);
    match misfits.find(|&(key, is_misfit, _)| is_misfit && document.contains_key(key)) {
        Some((key, _, cause)) => Err(Error::input(key, cause)),
        None => Ok(()),
    }
}

fn reserved_names(model: &Model, is_graded: bool) -> Vec<String> {
    let of_coordinate = |letter: char| [letter.to_string(), format!("d{letter}")];
    let others = ["t", "auto"].into_iter().chain(is_graded.then_some("s")).map(String::from);
    ['x', 'y', model.second_coordinate].into_iter().flat_map(of_coordinate).chain(others).collect()
}

/// The letters that the second coordinate goes by: the model's own, and `y`.
fn second_letters(model: &Model, dimensions: usize) -> impl Iterator<Item = char> + use<> {
    let own = Some(model.second_coordinate).filter(|&letter| letter != 'y');
    own.into_iter().chain(['y']).filter(move |_| dimensions == 2)
}

fn coordinates(scope: Scope, model: &Model, dimensions: usize) -> Scope {
    second_letters(model, dimensions)
        .fold(scope.variable('x', Variable::X), |scope, letter| scope.variable(letter, Variable::Y))
}

fn cell_widths(scope: Scope, model: &Model, axes: &[Axis]) -> Scope {
    second_letters(model, axes.len()).fold(scope.constant("dx", axes[0].spacing()), |scope, letter| {
        scope.constant(&format!("d{letter}"), axes[1].spacing())
    })
}
