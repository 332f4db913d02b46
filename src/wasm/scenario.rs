//! Converts scenarios from JavaScript values, and describes them to the page.

use js_sys::{JSON, Uint8Array};
use wasm_bindgen::prelude::*;

use super::to_js;
use crate::error::refuse;
use crate::formats::npz::Archive;
use crate::formats::{Samples, image, npy};
use crate::io::page::{Preset, Reading};
use crate::io::state::{is_state, saved_scenario};
use crate::problem::scenario::{Store, given};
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

/// JSON would turn `NaN` into `null` and omit a function. Both are written as text, so that the reader refuses them and
/// names the key.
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

/// Applies `[key, text]` pairs. The scheme stays the same, even if its default changes, unless it is edited or the kind
/// of mesh changes.
pub(super) fn edited(scenario: &Scenario, edits: JsValue) -> Result<Scenario, JsValue> {
    let edits: Vec<(String, String)> = serde_wasm_bindgen::from_value(edits)?;
    let edits: Vec<_> = edits.iter().map(|(key, text)| (key.as_str(), text.as_str())).collect();
    let mut changed = scenario.with_all(&edits)?;
    let has_same_cells = changed.mesh_source.is_some() == scenario.mesh_source.is_some();
    if changed.scheme != scenario.scheme && has_same_cells && edits.iter().all(|&(key, _)| key != "scheme") {
        changed = changed.with("scheme", scenario.scheme_name())?;
    }
    changed.check_page_limits()?;
    Ok(changed)
}

/// The scenario that `source` gives with these `[key, text]` edits. Nothing is run.
#[wasm_bindgen(unchecked_return_type = "Data.Reading")]
pub fn describe(source: &JsValue, edits: JsValue) -> Result<JsValue, JsValue> {
    to_js(&Reading::new(&edited(&read(source)?, edits)?.with_origin(None)))
}

/// Lets a scenario's `mesh` name this Gmsh file.
#[wasm_bindgen(js_name = addMesh)]
pub fn add_mesh(name: &str, bytes: Vec<u8>) -> Result<(), JsValue> {
    add_file(name, bytes)?;
    Ok(Store::default().read_mesh(name).map(drop).map_err(|cause| Error::input("mesh", cause))?)
}

/// Lets a scenario name this mesh or table. A saved state stands for the file of this name that it holds.
#[wasm_bindgen(js_name = addFile)]
pub fn add_file(name: &str, bytes: Vec<u8>) -> Result<(), JsValue> {
    match is_state(&bytes) {
        true => saved_scenario(&bytes)?.store().give_to_page(name),
        false => given::add(name, bytes),
    }
    Ok(())
}

/// Whether this is a sound `.npz` file that is not a saved state.
#[wasm_bindgen(js_name = holdsOnlyArrays)]
pub fn holds_only_arrays(bytes: &[u8]) -> bool {
    Archive::open("the file", bytes).is_ok_and(|archive| !archive.names().is_empty()) && !is_state(bytes)
}

/// An array as a `.npy` file, for the table called `name`.
#[wasm_bindgen(js_name = arrayFile)]
pub fn array_file(name: &str, shape: &[usize], values: Vec<f64>) -> Result<Vec<u8>, JsValue> {
    let samples =
        Samples::new(shape, values, None).map_err(|cause| Error::input(format!("data.{name}"), cause))?;
    Ok(npy::from_floats(shape, &samples.values))
}

/// The brightness of RGBA pixels as a `.npy` file, which can stand for the image's own file.
#[wasm_bindgen(js_name = imageFile)]
pub fn image_file(pixels: &[u8], width: usize) -> Vec<u8> {
    let values = image::brightness(pixels, width, u8::MAX);
    npy::from_floats(&[values.len() / width.max(1), width], &values)
}

#[wasm_bindgen(unchecked_return_type = "Data.Preset[]")]
pub fn presets() -> Result<JsValue, JsValue> {
    to_js(&Preset::all()?)
}
