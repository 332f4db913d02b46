//! The estimate of a run's errors, advanced a slice of time at a time.

use std::borrow::Cow;

use wasm_bindgen::prelude::*;

use super::{now, object, to_js};
use crate::Simulation;
use crate::analysis::study;

/// The estimate that every run gets, of the error at its end.
#[wasm_bindgen]
pub struct Estimator(study::Check<'static>);

#[wasm_bindgen]
impl Estimator {
    #[wasm_bindgen(constructor)]
    pub fn new(frozen: &[u8]) -> Result<Estimator, JsValue> {
        Ok(Self(study::Check::of_end(Cow::Owned(Simulation::thaw(frozen)?), false)))
    }

    /// Works for about this long. `estimate` is null until the work is done, and then also reports any failure.
    #[wasm_bindgen(unchecked_return_type = "{ estimate: Data.Estimate | null, progress: number }")]
    pub fn advance(&mut self, seconds: f64) -> Result<JsValue, JsValue> {
        let (Self(check), deadline) = (self, now() + seconds);
        while check.advance().is_ok() && !check.is_finished() && now() < deadline {}
        Ok(object([("estimate", to_js(&check.estimate())?), ("progress", check.progress().into())]))
    }
}

/// The same from finer twins, whatever they cost.
#[wasm_bindgen]
pub struct Check(study::Check<'static>);

#[wasm_bindgen]
impl Check {
    #[wasm_bindgen(constructor)]
    pub fn new(frozen: &[u8]) -> Result<Check, JsValue> {
        Ok(Self(study::Check::of_end(Cow::Owned(Simulation::thaw(frozen)?), true)))
    }

    /// Works for about this long. `estimates` is null until the work is done.
    #[wasm_bindgen(unchecked_return_type = "{ estimates: Data.Estimates | null, progress: number }")]
    pub fn advance(&mut self, seconds: f64) -> Result<JsValue, JsValue> {
        let (Self(check), deadline) = (self, now() + seconds);
        while !check.is_finished() && now() < deadline {
            check.advance()?;
        }
        let estimates = check.is_finished().then(|| check.estimates()).transpose()?;
        Ok(object([("estimates", to_js(&estimates)?), ("progress", check.progress().into())]))
    }
}
