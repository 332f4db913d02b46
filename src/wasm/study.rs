//! A study for the page, advanced a slice of time at a time.

use wasm_bindgen::prelude::*;

use super::{now, object, to_js};
use crate::Scenario;
use crate::analysis::study;

#[wasm_bindgen]
pub struct Study(study::Study);

#[wasm_bindgen]
impl Study {
    /// `values` are CFL numbers if `sweep`, and else counts of cells.
    #[wasm_bindgen(constructor)]
    pub fn new(link: &str, sweep: bool, values: Vec<String>) -> Result<Study, JsValue> {
        let scenario = Scenario::from_link(link)?;
        let study = match sweep {
            true => study::Study::cfl_sweep(&scenario, &values),
            false => study::Study::convergence(&scenario, &values),
        }?;
        study.check_page_limits()?;
        Ok(Self(study))
    }

    /// Works for about this long.
    #[wasm_bindgen(unchecked_return_type = "{ report: Data.Report, progress: number, finished: boolean }")]
    pub fn advance(&mut self, seconds: f64) -> Result<JsValue, JsValue> {
        let (Self(study), deadline) = (self, now() + seconds);
        while !study.is_finished() && now() < deadline {
            study.advance()?;
        }
        let (progress, finished) = (study.progress().into(), study.is_finished().into());
        Ok(object([("report", to_js(study.report())?), ("progress", progress), ("finished", finished)]))
    }
}
