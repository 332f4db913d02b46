//! Reads the keys that each field has for itself. The main field's are at the top level of a scenario.

use eldg_formula::text::{excerpt, nearest};
use eldg_formula::{Formula, Scope, check_parameter_name};
use eldg_mesh::{Boundary, BySide, MAX_FIELDS};
use serde_json::{Value, json};

use super::choices::Component;
use super::scopes::Scopes;
use super::side_names::key_of;
use super::sides::{AllowedSides, Sides};
use super::table::refusal;
use super::values::{bounded, describe, optional, set, vector};
use super::{Choice, Document, FieldSettings, Limiter, choices, fluids, mesh_source, sides, values};
use crate::Error;
use crate::problem::equation::{DEFAULT_NAME, Form, Medium, Model, Terms};

pub(super) fn key(name: &str) -> String {
    format!("fields.{}", excerpt(name))
}

pub(super) fn check_count(further: usize) -> Result<(), Error> {
    let message =
        format!("there may be at most {}, which makes {MAX_FIELDS} with the main field", MAX_FIELDS - 1);
    if further < MAX_FIELDS { Ok(()) } else { Err(Error::input("fields", message)) }
}

/// The name of each field, with the main one first. A name that is already `taken` is refused.
pub(super) fn names<'a>(
    document: &mut Document,
    taken: impl Iterator<Item = &'a str>,
) -> Result<Vec<String>, Error> {
    let main = match document.get("name") {
        None => DEFAULT_NAME.to_owned(),
        Some(Value::String(name)) => name.trim().to_owned(),
        Some(other) => {
            return Err(Error::input("name", format!("needs a name, such as T, not {}", describe(other))));
        }
    };
    set(document, "name", &json!((main != DEFAULT_NAME).then_some(&main)));
    let further = document.get("fields").and_then(Value::as_object).into_iter().flat_map(Document::keys);
    let names: Vec<_> = [main].into_iter().chain(further.cloned()).collect();
    check_count(names.len() - 1)?;
    let mut taken =
        taken.chain(["noise", "vx", "vy"]).fold(Scope::constants(), |scope, name| scope.constant(name, 0.0));
    for (n, name) in names.iter().enumerate() {
        let refuse = |cause: String| Error::input(if n == 0 { "name".into() } else { key(name) }, cause);
        if let Some(other) =
            names.iter().find(|other| [format!("{other}_x"), format!("{other}_y")].contains(name))
        {
            return Err(refuse(format!(
                "`{name}` is a derivative of the field `{other}`; choose another name"
            )));
        } else if n > 0 || name != DEFAULT_NAME {
            check_parameter_name(name, &taken).map_err(refuse)?;
        }
        taken = taken.constant(name, 0.0);
    }
    Ok(names)
}

/// All the fields. `sides` are the main one's.
pub(super) fn read(
    document: &mut Document,
    model: &Model,
    medium: Option<Medium>,
    names: &[String],
    scopes: &Scopes,
    sides: &Sides,
) -> Result<Vec<FieldSettings>, Error> {
    let dimensions = sides.pairs.len();
    let further = document.get("fields").and_then(Value::as_object).into_iter().flat_map(Document::values);
    let has_terms =
        |keys: &Document| ["diffusion", "source", "velocity"].iter().any(|key| keys.contains_key(*key));
    if further.filter_map(Value::as_object).chain([&*document]).any(has_terms) && model.takes("velocity") {
        document.entry("velocity").or_insert_with(|| vec!["0"; dimensions].into());
    }
    let form = choices::given(document, "form")?.unwrap_or(Form::Conservative);
    let blank = Terms {
        name: names[0].clone(),
        sides: sides.pairs.clone(),
        side_names: sides.names.clone(),
        kinds: sides.kinds.clone(),
        initial: Formula::number(0.0),
        velocity: Vec::new(),
        ideal_flow: mesh_source::ideal_flow(document)?.then(|| sides.kinds.clone()),
        flux: vec![Formula::number(0.0); if model.takes("flux") { dimensions } else { 0 }],
        component: None,
        fluid: None,
        form,
        diffusion: [0.0; 2].map(Formula::number),
        source: None,
        boundary_value: BySide::All(None),
        boundary_flux: BySide::All(None),
    };
    document
        .entry("limiter")
        .or_insert(if model.makes_shocks { Limiter::Shocks } else { Limiter::None }.name().into());
    if let Some(medium) = medium {
        return fluids::read(document, medium, scopes, sides, blank);
    }
    let missing = || Error::input("initial", "is missing; give a formula, or start from a `preset`");
    let initial =
        values::formula("initial", document.get_mut("initial").ok_or_else(missing)?, &scopes.initial)?;
    let mut fields = vec![read_terms(document, scopes, sides, Terms { initial, ..blank.clone() })?];
    mesh_source::check_ideal(&fields[0].terms, &fields[0].terms)?;
    if let Some((key, content)) = model.required.iter().find(|(key, _)| !document.contains_key(*key)) {
        return Err(Error::input(*key, format!("is missing; {} needs {content}", model.name())));
    }
    let blank = Terms { velocity: fields[0].terms.velocity.clone(), ..blank };
    for (name, keys) in document.get_mut("fields").and_then(Value::as_object_mut).into_iter().flatten() {
        let Value::Object(keys) = keys else { unreachable!("merging makes each field an object") };
        let blank = Terms { name: name.clone(), ..blank.clone() };
        let field = read_further(keys, model, names, scopes, sides, blank)
            .and_then(|field| mesh_source::check_ideal(&field.terms, &fields[0].terms).map(|()| field));
        fields.push(field.map_err(|error| error.under(&key(name)))?);
    }
    Ok(fields)
}

/// Reads a field other than the main one. `terms` holds what it inherits.
fn read_further(
    keys: &mut Document,
    model: &Model,
    names: &[String],
    scopes: &Scopes,
    main_sides: &Sides,
    mut terms: Terms,
) -> Result<FieldSettings, Error> {
    let Some(initial) = keys.get_mut("initial") else {
        let others = names[1..].iter().filter(|&name| *name != terms.name).map(String::as_str);
        let advice = nearest(&terms.name, others)
            .map_or(String::new(), |name| format!(". Did you mean the field `{name}`?"));
        return Err(Error::input("initial", format!("is missing; each field needs its own formula{advice}")));
    };
    terms.initial = values::formula("initial", initial, &scopes.initial)?;
    let is_flow_induced = !model.takes("velocity") && !model.makes_shocks;
    if is_flow_induced && keys.contains_key("velocity") {
        return Err(Error::input("velocity", refusal("velocity")));
    }
    let mut sides = main_sides.clone();
    if let Some(value) = keys.get_mut("boundary") {
        sides = main_sides.read(value)?;
        (terms.sides, terms.kinds) = (sides.pairs.clone(), sides.kinds.clone());
        for (side, (&own, &main)) in sides.names.iter().zip(sides.kinds.iter().zip(&main_sides.kinds)) {
            let fault = match (own, main) {
                _ if own == main => continue,
                (Boundary::Periodic, _) | (_, Boundary::Periodic) => {
                    "All fields are periodic in the same directions"
                }
                (Boundary::Open | Boundary::Outflow, _) if is_flow_induced => {
                    "No flow crosses it, so it may be `wall` or `fixed`"
                }
                _ => continue,
            };
            let message =
                format!("is `{}`, where the main field's side is `{}`. {fault}", own.name(), main.name());
            return Err(Error::input(key_of("boundary", side), message));
        }
    }
    if is_flow_induced && keys.contains_key("boundary_value") && !keys.contains_key("diffusion") {
        let message = "needs `diffusion` to carry it in, since no flow crosses a wall";
        return Err(Error::input("boundary_value", message));
    }
    read_terms(keys, scopes, &sides, terms)
}

/// Reads the keys that the main field and the others have in common.
fn read_terms(
    keys: &mut Document,
    scopes: &Scopes,
    sides: &Sides,
    mut terms: Terms,
) -> Result<FieldSettings, Error> {
    let dimensions = terms.sides.len();
    let exact = optional(keys, "exact", &scopes.space_time, values::formula)?;
    terms.source = optional(keys, "source", &scopes.source, values::formula)?;
    terms.velocity = vector(keys, "velocity", dimensions, &scopes.space_time)?.unwrap_or(terms.velocity);
    terms.flux = vector(keys, "flux", dimensions, &scopes.flux)?.unwrap_or(terms.flux);
    terms.component = choices::given(keys, "component")?.map(|Component(axis)| axis);
    if terms.component >= Some(dimensions) {
        return Err(Error::input("component", "cannot be y, since the domain is 1D"));
    }
    if let Some(value) = keys.get_mut("diffusion") {
        terms.diffusion = diffusion(value, dimensions, &scopes.space_time)?;
    }
    let mut by_side = |key, allowed, scope| {
        let formulas = sides::formulas(key, keys.get_mut(key), sides, allowed, scope)?;
        if !formulas.is_given() {
            keys.shift_remove(key);
        }
        Ok::<_, Error>(formulas)
    };
    let allowed = AllowedSides { takes: Boundary::takes_boundary_value, words: "open and fixed sides" };
    terms.boundary_value = by_side("boundary_value", allowed, &scopes.space_time)?;
    let allowed = AllowedSides { takes: |kind| kind == Boundary::Wall, words: "walls" };
    terms.boundary_flux = by_side("boundary_flux", allowed, &scopes.boundary_flux)?;
    let lacks_diffusion = |&side: &usize| {
        let diffuses =
            if sides.is_of_triangles() { terms.diffuses() } else { terms.diffuses_along(side / 2) };
        sides.kinds[side] == Boundary::Wall && terms.boundary_flux.at(side).is_some() && !diffuses
    };
    if let Some(side) = (0..sides.kinds.len()).find(lacks_diffusion) {
        let message = format!(
            "needs `diffusion` to carry it away from the {} wall. Without diffusion, open that side and give the \
             value that flows in",
            sides.names[side]
        );
        return Err(Error::input("boundary_flux", message));
    }
    let limiter = choices::given(keys, "limiter")?.unwrap_or(Limiter::None);
    Ok(FieldSettings { terms, exact, limiter })
}

/// One formula, or in 2D one for each direction.
fn diffusion(value: &mut Value, dimensions: usize, scope: &Scope) -> Result<[Formula; 2], Error> {
    let read = |key: &str, value: &mut Value| {
        let formula = values::constant(key, value, scope)?;
        if !formula.is_constant() {
            return Ok(formula);
        }
        let requirement = "zero or positive (negative diffusion has no stable solution)";
        bounded(key, value, scope, requirement, |nu| nu >= 0.0)?;
        bounded(key, value, scope, "at most 1e100", |nu| nu <= 1e100).map(Formula::number)
    };
    let typed = value.as_str().map(str::trim).filter(|_| dimensions == 2).unwrap_or_default();
    if let Some((whole, decimals)) = typed.split_once(',')
        && typed.replacen(',', ".", 1).parse::<f64>().is_ok()
    {
        // `1,05` and `0,5` have decimal commas: hardly anybody means the pair (1, 05) or (0, 5).
        if whole == "0" || (decimals.starts_with('0') && decimals != "0") {
            return read("diffusion", value).map(|nu| [nu.clone(), nu]);
        }
        let message = format!(
            "`{typed}` is ambiguous: write {whole}.{decimals} for one number, or ({typed}) for one in each direction"
        );
        return Err(Error::input("diffusion", message));
    }
    let each = values::shared_or_each("diffusion", value, dimensions, read)?;
    Ok([each[0].clone(), each[dimensions - 1].clone()])
}
