//! Checks a complete document and compiles it. Defaults are written into the document as it is read.

use eldg_formula::text::loose;
use eldg_formula::{Formula, Scope, Variable};
use serde_json::{Value, json};

use super::scopes::{Scopes, reserved_names};
use super::table::{KEYS, refusal};
use super::tables::Extent;
use super::values::{bounded, describe, optional, refuse_misplaced, set, vector};
use super::{
    Cfl, Choice, Document, Integrator, Scenario, Scheme, Store, choices, definitions, fields, fluids,
    measurements, mesh, mesh_source, parameters, systems, table_file, tables, textbook, values,
};
use crate::Error;
use crate::problem::equation::{DEFAULT_NAME, MODELS, Model};

/// The files that it names are looked for in the `store`.
pub(super) fn read(source: Document, store: &Store) -> Result<Scenario, Error> {
    let scenario = read_with(source, store, None)?;
    // Formulas need their tables' ranges, yet it is the formulas that show which coordinates a table spans.
    let spans = scenario.spans_in_formulas()?;
    if scenario.tables.iter().map(|table| &table.spans).eq(&spans) {
        return Ok(scenario);
    }
    let known = Store {
        mesh: scenario.store().mesh,
        tables: [store.tables.clone(), scenario.store().tables].concat(),
        ..Store::default()
    };
    read_with(scenario.document, &known, Some(&spans))
}

fn read_with(
    mut source: Document,
    store: &Store,
    spans: Option<&[Vec<Variable>]>,
) -> Result<Scenario, Error> {
    let document = &mut source;
    let model = document.get("model").map_or(Ok(MODELS[0]), choices::model)?;
    document.insert("model".into(), model.name().into());
    let mut reserved = reserved_names(model, document.contains_key("grading"));
    reserved.extend(fluids::reserved_names(model).iter().map(|&name| name.into()));
    let is_default_name =
        document.get("name").is_none_or(|name| name.as_str().map(str::trim) == Some(DEFAULT_NAME));
    if is_default_name
        && ["source", "flux", "boundary_flux", "fields"].iter().any(|key| document.contains_key(*key))
    {
        reserved.push(DEFAULT_NAME.into());
    }
    let reserved: Vec<_> = reserved.iter().map(String::as_str).collect();
    let entries = document.get_mut("parameters").and_then(Value::as_object_mut);
    let parameters = entries.map_or(Ok(Vec::new()), |entries| parameters::read(entries, &reserved))?;
    let mut constants =
        definitions::extend(document, parameters::scope(&parameters), &reserved, &parameters)?;
    if let Some(seed) = document.get_mut("seed") {
        let is_seed = |seed: f64| (0.0..=1e9).contains(&seed) && seed.fract() == 0.0;
        constants.seed = bounded("seed", seed, &constants, "a whole number from 0 to 1e9", is_seed)? as u32;
    }
    refuse_misplaced(document, ["shape", "mesh"].map(|key| (key, !model.takes(key), refusal(key))))?;
    let file = mesh_source::open_file(document, store)?;
    mesh_source::check_keys(document)?;
    let (axes, sides) = mesh::read(document, model, &constants, file.as_ref())?;
    systems::check_keys(document, model)?;
    // The run would ignore these keys.
    let of_models = KEYS.iter().filter_map(|key| Some((key.name, !model.takes(key.name), key.refusal?)));
    refuse_misplaced(document, of_models.chain([("grading", axes.len() != 1, "is for 1D meshes only")]))?;

    let named = ["parameters", "definitions"].into_iter().filter_map(|key| document.get(key)?.as_object());
    let named: Vec<_> = named.flat_map(Document::keys).cloned().collect();
    let medium = fluids::medium(document, model, &constants)?;
    let names = match &medium {
        Some(medium) => medium.fields(axes.len()).into_iter().map(String::from).collect(),
        None => fields::names(document, reserved.iter().copied().chain(named.iter().map(String::as_str)))?,
    };
    let end_time = bounded(
        "end_time",
        document.entry("end_time").or_insert(1.into()),
        &constants,
        "zero or positive",
        |time| time >= 0.0,
    )?;
    let (files, taken) = (table_file::open(document, store)?, named.iter().chain(&names).map(String::as_str));
    let extent = Extent { axes: &axes, end_time, spans };
    let tables = tables::read(document, files, &constants, &extent, taken.chain(reserved.iter().copied()))?;
    let constants = fluids::extend(tables::extend(constants, &tables), document, medium.as_ref(), axes.len());
    let scopes = Scopes::new(constants, model, &axes, &names, file.as_ref());
    definitions::check(document, &scopes.source)?;
    let mesh_source = mesh_source::read(document, file, &scopes.space)?;
    let fields = fields::read(document, model, medium, &names, &scopes, &sides)?;
    let mesh_velocity = vector(document, "mesh_velocity", axes.len(), &scopes.mesh_velocity)?;
    let integrals = measurements::integrals(document, &scopes.source)?;
    let constants = scopes.constants;
    let probes = measurements::probes(document, &axes, model.coordinates(), &constants)?;
    let along_line = constants.clone().variable("s", Variable::X);
    let grading = optional(document, "grading", &along_line, values::formula)?;
    let mut number = |key, default: u8, requirement, holds| {
        bounded(key, document.entry(key).or_insert(default.into()), &constants, requirement, holds)
    };
    let degree =
        number("degree", 2, "0, 1, 2 or 3", |degree| [0.0, 1.0, 2.0, 3.0].contains(&degree))? as usize;
    let follow = number("follow", 1, "between 0 and 1", |fraction| (0.0..=1.0).contains(&fraction))?;
    let exact_every = optional(document, "exact_every", &constants, positive)?;
    let tolerance = optional(document, "tolerance", &constants, positive)?;
    // The default is not stored in the document, so that it follows later changes of the degree.
    let default_integrator = if degree <= 1 { Integrator::Cf2 } else { Integrator::Cf3c03 };
    let integrator = choices::given(document, "integrator")?.unwrap_or(default_integrator);
    let cfl = cfl(document.entry("cfl").or_insert("auto".into()), &constants)?;
    // Curved paths pay off only with long steps, and need a smooth velocity to be traced to high order.
    let is_traceable = !fields.iter().flat_map(|field| &field.terms.velocity).any(Formula::switches_in_space);
    let prefers_curves = cfl == Cfl::Auto && is_traceable && follow == 1.0 && mesh_velocity.is_none();
    let scheme = if mesh_source.is_some() {
        mesh_source::scheme(document, follow)?
    } else {
        scheme(document, model, prefers_curves)?
    };
    if model.makes_shocks {
        check_follows_shocks(scheme, follow, mesh_velocity.is_some())?;
    }
    let mut scenario = Scenario {
        scheme,
        riemann_solver: choices::given(document, "riemann_solver")?,
        cfl,
        tolerance,
        reverse: reverse(document, model)?,
        title: caption(document, "title", 200)?,
        note: caption(document, "note", 2000)?,
        fields,
        tables,
        probes,
        integrals,
        model,
        axes,
        mesh_source,
        exact_every,
        parameters,
        degree,
        integrator,
        is_default_integrator: !document.contains_key("integrator"),
        warning: None,
        removals: Vec::new(),
        end_time,
        follow,
        mesh_velocity,
        grading,
        preset: None,
        document: source,
    };
    check_keys_are_used(&scenario)?;
    systems::check(&scenario)?;
    textbook::adapt(&mut scenario)?;
    Ok(scenario)
}

/// The keys that need not be given, with the values that they then take.
pub(super) fn defaults(has_triangles: bool) -> Document {
    let required = [("domain", "0, 1"), ("velocity", "0"), ("initial", "0")];
    let minimal = required.iter().map(|&(key, text)| (key.to_owned(), text.into())).collect();
    let mut document = read(minimal, &Store::default()).map(|scenario| scenario.document).unwrap_or_default();
    document.retain(|key, _| required.iter().all(|entry| entry.0 != key));
    if has_triangles {
        document.insert("boundary".into(), Document::new().into());
    }
    document
}

/// Plain text of at most `max_length` characters, whose only control characters are line breaks and tabs.
fn caption(document: &mut Document, key: &str, max_length: usize) -> Result<Option<String>, Error> {
    let Some(value) = document.get(key) else { return Ok(None) };
    let typed = values::text(value)
        .ok_or_else(|| Error::input(key, format!("needs text, not {}", describe(value))))?;
    let text = typed.trim().replace("\r\n", "\n").replace('\r', "\n");
    if text.chars().count() > max_length {
        return Err(Error::input(key, format!("may have at most {max_length} characters")));
    }
    if text
        .contains(|c: char| (c.is_control() && !matches!(c, '\n' | '\t')) || c == char::REPLACEMENT_CHARACTER)
    {
        return Err(Error::input(key, "has a character that cannot be shown"));
    }
    let text = Some(text).filter(|text| !text.is_empty());
    set(document, key, &json!(text));
    Ok(text)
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

fn scheme(document: &mut Document, model: &Model, prefers_curves: bool) -> Result<Scheme, Error> {
    // With a given velocity the default is not stored, so that it follows later changes of `cfl`.
    if !model.takes("velocity") {
        document.entry("scheme").or_insert(Scheme::EldgSt1.name().into());
    }
    let default = if prefers_curves { Scheme::EldgCurved } else { Scheme::EldgSt1 };
    let scheme = choices::given(document, "scheme")?.unwrap_or(default);
    if scheme == Scheme::SldgSplit && !model.is_in_phase_space {
        let message =
            "sldg-split is for the vlasov-poisson model, whose advection splits into x and v. Try eldg-st1";
        return Err(Error::input("scheme", message));
    }
    Ok(scheme)
}

fn reverse(document: &mut Document, model: &Model) -> Result<bool, Error> {
    let reverse = choices::given(document, "reverse")?.unwrap_or(false);
    document.insert("reverse".into(), json!(reverse));
    if reverse && !model.is_reversible {
        return Err(Error::input("reverse", "only the vlasov-poisson model can be reversed"));
    }
    Ok(reverse)
}

/// Refuses the ways of moving a mesh that cannot pass through a shock.
fn check_follows_shocks(scheme: Scheme, follow: f64, has_mesh_velocity: bool) -> Result<(), Error> {
    const REASON: &str = "the solver chooses the mesh velocity of a conservation law";
    match scheme {
        Scheme::Sldg | Scheme::SldgQc | Scheme::SldgSplit => Err(Error::input(
            "scheme",
            "SLDG carries every point of a cell along its characteristic, and a conservation law's \
             characteristics end in shocks. Use \"eldg\" or \"rkdg\"",
        )),
        Scheme::Rkdg | Scheme::Textbook(_) => Ok(()),
        Scheme::EldgSt1 | Scheme::EldgSt2 | Scheme::EldgCurved if has_mesh_velocity => {
            Err(Error::input("mesh_velocity", format!("cannot be given, because {REASON}")))
        }
        Scheme::EldgSt1 | Scheme::EldgSt2 | Scheme::EldgCurved if follow != 0.0 && follow != 1.0 => {
            Err(Error::input("follow", format!("must be 1, or 0 for RKDG, because {REASON}")))
        }
        Scheme::EldgSt1 | Scheme::EldgSt2 | Scheme::EldgCurved => Ok(()),
    }
}

/// Refuses keys that turn out to have no effect once the formulas are read.
fn check_keys_are_used(scenario: &Scenario) -> Result<(), Error> {
    if scenario.exact_every.is_some() && scenario.fields.iter().all(|field| field.exact.is_none()) {
        Err(Error::input("exact_every", "says when `exact` holds, but there is no `exact`"))
    } else if scenario.document.contains_key("seed") && !scenario.uses_noise() {
        Err(Error::input("seed", "is for `noise`, which no formula uses"))
    } else {
        Ok(())
    }
}
