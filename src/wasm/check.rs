//! The estimate of a run's errors, advanced a slice of time at a time.

use js_sys::Object;
use wasm_bindgen::prelude::*;

use super::{now, object, to_js};
use crate::{Simulation, study};

#[wasm_bindgen]
pub struct Check(study::Check);

#[wasm_bindgen]
impl Check {
    #[wasm_bindgen(constructor)]
    pub fn new(frozen: &[u8]) -> Result<Check, JsValue> {
        Ok(Self(study::Check::new(&Simulation::thaw(frozen)?)?))
    }

    /// Works for about this long. The estimates come when it is done.
    #[wasm_bindgen(unchecked_return_type = "{ estimates: Data.Estimates | null, progress: number }")]
    pub fn advance(&mut self, seconds: f64) -> Result<JsValue, JsValue> {
        let (Self(check), deadline) = (self, now() + seconds);
        while !check.is_finished() && now() < deadline {
            check.advance()?;
        }
        let estimates = check.is_finished().then(|| check.estimates()).transpose()?;
        Ok(object(Object::new(), [("estimates", to_js(&estimates)?), ("progress", check.progress().into())]))
    }
}
