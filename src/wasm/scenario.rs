//! Scenarios on their way from JavaScript, and described for the page's controls.

use js_sys::{JSON, Uint8Array};
use serde::Serialize;

use wasm_bindgen::prelude::*;

use super::to_js;
use crate::error::refuse;
use crate::scenario::{Choice, Parameter};
use crate::{Error, Scenario};

/// Reads an object, a preset's name, JSON text, a link or a file's bytes.
pub(super) fn read(source: &JsValue) -> Result<Scenario, Error> {
    let scenario = match (source.as_string(), source.dyn_ref::<Uint8Array>()) {
        (Some(text), _) if text.contains('{') && !text.split('{').next().is_some_and(is_link) => {
            Scenario::from_json(&text)
        }
        (Some(text), _) if is_link(&text) => Scenario::from_link(&text),
        (Some(name), _) => Scenario::preset(&name),
        (None, Some(file)) => Scenario::from_bytes(&file.to_vec()),
        (None, None) => Scenario::from_json(&stringify(source)?),
    }?;
    scenario.check_page_limits()?;
    Ok(scenario)
}

/// A JSON file may open with a comment, and a comment may have anything in it.
fn is_link(text: &str) -> bool {
    text.contains(['=', '#']) && !text.trim_start().starts_with("//") && !text.trim_start().starts_with("/*")
}

/// JSON would turn `NaN` into `null` and leave a function out. As text, the reader refuses each by its key.
fn stringify(object: &JsValue) -> Result<String, Error> {
    let spell_out =
        Closure::<dyn Fn(JsValue, JsValue) -> JsValue>::new(|_key, value: JsValue| match value.as_f64() {
            Some(number) if !number.is_finite() => number.to_string().into(),
            _ if value.is_function() => "function".into(),
            _ => value,
        });
    let text =
        JSON::stringify_with_replacer(object, spell_out.as_ref()).ok().and_then(|text| text.as_string());
    text.ok_or_else(|| refuse("a scenario is plain data, a preset's name, JSON text or a link"))
}

/// Applies `[key, text]` pairs.
pub(super) fn edited(scenario: &Scenario, edits: &[(String, String)]) -> Result<Scenario, Error> {
    let edits: Vec<_> = edits.iter().map(|(key, text)| (key.as_str(), text.as_str())).collect();
    let scenario = scenario.with_all(&edits)?;
    scenario.check_page_limits()?;
    Ok(scenario)
}

/// The page's `Description`.
#[derive(Serialize)]
struct Description<'a> {
    link: String,
    json: String,
    preset: Option<Origin>,
    model: &'static str,
    domain: Vec<[f64; 2]>,
    cells: Vec<usize>,
    integrator: &'static str,
    parameters: &'a [Parameter],
    equation: Vec<String>,
    title: Option<&'a str>,
    note: Option<&'a str>,
}

#[derive(Serialize)]
struct Origin {
    name: &'static str,
    summary: &'static str,
    edited: bool,
}

pub(super) fn describe(scenario: &Scenario) -> Result<JsValue, JsValue> {
    let origin = |(name, summary)| {
        let edited = !Scenario::preset(name).is_ok_and(|preset| preset.is_same_problem_as_typed(scenario));
        Origin { name, summary, edited }
    };
    to_js(&Description {
        link: scenario.to_link(),
        json: scenario.to_json(),
        preset: Scenario::presets().find(|preset| Some(preset.0) == scenario.preset).map(origin),
        model: scenario.model.name(),
        domain: scenario.axes.iter().map(|axis| [axis.low, axis.high]).collect(),
        cells: scenario.axes.iter().map(|axis| axis.cells).collect(),
        integrator: scenario.integrator.name(),
        parameters: &scenario.parameters,
        equation: scenario.typeset(),
        title: scenario.title.as_deref(),
        note: scenario.note.as_deref(),
    })
}

#[derive(Serialize)]
struct Preset {
    name: &'static str,
    summary: &'static str,
    model: &'static str,
    dimensions: usize,
}

/// Each preset's `name`, one-line `summary`, `model` and `dimensions`.
#[wasm_bindgen]
pub fn presets() -> Result<JsValue, JsValue> {
    let entry = |(name, summary)| {
        let Scenario { model, axes, .. } = Scenario::preset(name)?;
        Ok(Preset { name, summary, model: model.name(), dimensions: axes.len() })
    };
    to_js(&Scenario::presets().map(entry).collect::<Result<Vec<_>, Error>>()?)
}
