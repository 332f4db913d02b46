//! The JavaScript bindings: the only Rust that knows of a browser.
//!
//! `simulation` is what the npm package offers. The other modules serve the page alone.

mod check;
mod laboratory;
mod renderer;
mod scenario;
mod simulation;
mod study;

pub use simulation::Simulation;
#[cfg(feature = "threads")]
pub use wasm_bindgen_rayon::init_thread_pool;

use serde::Serialize;
use wasm_bindgen::prelude::*;

use crate::Error;

/// Lets the bindings' own types name those that `page::typescript` writes.
#[wasm_bindgen(typescript_custom_section)]
const DATA: &str = r#"import type * as Data from "../../src/solver/generated.js";"#;

#[wasm_bindgen(start)]
fn start() {
    console_error_panic_hook::set_once();
}

/// A JavaScript `Error` with the cause as its message, and with `kind`, `key` and `column`.
impl From<Error> for JsValue {
    fn from(error: Error) -> Self {
        let thrown = js_sys::Error::new(&error.to_string());
        let fields: [(&str, JsValue); 3] = match error {
            Error::Input { key, column, .. } => {
                [("kind", "input".into()), ("key", key.into()), ("column", column.into())]
            }
            Error::Unstable { stable_cfl, time, .. } => {
                [("kind", "unstable".into()), ("stableCfl", stable_cfl.into()), ("time", time.into())]
            }
            Error::Unconfirmed { .. } => return thrown.into(),
        };
        with_fields(thrown.into(), fields)
    }
}

/// For values such as typed arrays, which serde does not make.
fn object<const N: usize>(fields: [(&str, JsValue); N]) -> JsValue {
    with_fields(js_sys::Object::new(), fields)
}

fn with_fields<const N: usize>(target: js_sys::Object, fields: [(&str, JsValue); N]) -> JsValue {
    for (name, value) in fields {
        js_sys::Reflect::set(&target, &name.into(), &value).expect_throw("a new object takes any field");
    }
    target.into()
}

/// Plain objects and numbers, with `null` for `None`.
fn to_js(value: &impl Serialize) -> Result<JsValue, JsValue> {
    Ok(value.serialize(&serde_wasm_bindgen::Serializer::json_compatible())?)
}

/// The clock of a window, a worker or Node, in seconds.
fn now() -> f64 {
    thread_local! {
        static CLOCK: web_sys::Performance = js_sys::Reflect::get(&js_sys::global(), &"performance".into())
            .expect_throw("every JavaScript host has a clock")
            .unchecked_into();
    }
    CLOCK.with(web_sys::Performance::now) / 1000.0
}
