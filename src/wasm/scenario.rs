//! Scenarios on their way from JavaScript, and described for the page's controls.

use std::collections::BTreeMap;

use js_sys::{JSON, Uint8Array};
use serde_json::{Value, json};
use wasm_bindgen::prelude::*;

use super::to_js;
use crate::scenario::{Choice, refuse};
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
            _ if value.is_function() => "a JavaScript function".into(),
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
pub(super) fn describe(scenario: &Scenario) -> Result<JsValue, JsValue> {
    let document = scenario.to_value();
    let preset =
        Scenario::presets().find(|preset| Some(preset.0) == scenario.preset).map(|(name, summary)| {
            let original = Scenario::preset(name).map(|preset| preset.to_value()).unwrap_or_default();
            let edited =
                ["model", "initial", "velocity"].iter().any(|&key| original.get(key) != document.get(key));
            json!({ "name": name, "summary": summary, "edited": edited })
        });
    to_js(&json!({
        "link": scenario.to_link(),
        "json": scenario.to_json(),
        "preset": preset,
        "model": scenario.model.name(),
        "domain": scenario.axes.iter().map(|axis| [axis.low, axis.high]).collect::<Vec<_>>(),
        "cells": scenario.axes.iter().map(|axis| axis.cells).collect::<Vec<_>>(),
        "texts": texts(scenario, &document),
        "parameters": scenario.parameters,
        "latex": scenario.latex(),
    }))
}

/// What each box shows, by the key that `Scenario::with` takes for it.
fn texts(scenario: &Scenario, document: &Value) -> BTreeMap<String, String> {
    fn text(value: &Value) -> String {
        match value {
            Value::String(text) => text.clone(),
            Value::Array(entries) => entries.iter().map(text).collect::<Vec<_>>().join(", "),
            Value::Object(parameter) => parameter.get("value").map(text).unwrap_or_default(),
            other => other.to_string(),
        }
    }
    let mut texts = BTreeMap::new();
    for (key, value) in document.as_object().into_iter().flatten() {
        texts.insert(key.clone(), text(value));
        for (index, entry) in value.as_array().into_iter().flatten().enumerate() {
            texts.insert(format!("{key}[{index}]"), text(entry));
        }
        for (name, entry) in value.as_object().into_iter().flatten() {
            texts.insert(format!("{key}.{name}"), text(entry));
        }
    }
    texts.insert("integrator".into(), scenario.integrator.name().into());
    if scenario.axes.iter().all(|axis| axis.cells == scenario.axes[0].cells) {
        texts.insert("cells".into(), scenario.axes[0].cells.to_string());
    }
    texts
}

/// Each preset's `name`, one-line `summary`, `model` and `dimensions`.
#[wasm_bindgen]
pub fn presets() -> Result<JsValue, JsValue> {
    let entry = |(name, summary)| {
        let Scenario { model, axes, .. } = Scenario::preset(name)?;
        Ok(json!({ "name": name, "summary": summary, "model": model.name(), "dimensions": axes.len() }))
    };
    to_js(&Scenario::presets().map(entry).collect::<Result<Vec<_>, Error>>()?)
}
