//! What the page does to a simulation beyond stepping it. Not part of the npm package's interface.

use wasm_bindgen::prelude::*;

use super::scenario::{edited, read};
use super::simulation::Simulation;
use super::to_js;
use crate::analysis::view::measurements;
use crate::analysis::view::overlays::{kept_range, kind_of_truth, truth_on_grid, velocity_on_grid};
use crate::analysis::view::sampling::sample;
use crate::io::page::{Curve, Inspection, Reading};

#[wasm_bindgen]
impl Simulation {
    /// Starts a scenario with these `[key, text]` edits.
    pub fn open(source: &JsValue, edits: JsValue) -> Result<Simulation, JsValue> {
        Ok(crate::Simulation::new(&edited(&read(source)?, edits)?)?.into())
    }

    /// The state, in a form that is quicker than `save`'s and only for `thaw` and `restore`.
    pub fn freeze(&self) -> Vec<u8> {
        self.inner.freeze()
    }

    pub fn thaw(frozen: &[u8]) -> Result<Simulation, JsValue> {
        Ok(crate::Simulation::thaw(frozen)?.into())
    }

    /// Like `thaw`, in place. It is quick if the state is of this run.
    pub fn restore(&mut self, frozen: &[u8]) -> Result<(), JsValue> {
        self.inner.restore(frozen)?;
        self.show(self.shown);
        Ok(())
    }

    /// The von Neumann analysis of this run's scheme.
    #[wasm_bindgen(unchecked_return_type = "Data.Amplification")]
    pub fn amplification(&self, cfl: f64) -> Result<JsValue, JsValue> {
        to_js(&crate::analysis::study::Amplification::new(self.inner.scenario(), cfl)?)
    }

    /// Selects the field that is drawn, measured and painted, by its index in `fields` and then `derivedFields`.
    pub fn show(&mut self, field: usize) {
        self.shown = field.min(self.inner.fields_to_write(true).len() - 1);
    }

    /// The dotted name of each measurement.
    #[wasm_bindgen(getter, js_name = measurementNames)]
    pub fn measurement_names(&self) -> Vec<String> {
        measurements::names(&self.inner)
    }

    /// Their values in that order. The fluxes come last, and are left out unless `with_fluxes`.
    #[wasm_bindgen(js_name = measuredValues)]
    pub fn measured_values(&self, with_fluxes: bool) -> Vec<f64> {
        measurements::measurements(&self.inner, with_fluxes).iter().map(|(_, value)| value).collect()
    }

    /// Like `save`, with text for `savedPage` to give back.
    #[wasm_bindgen(js_name = saveWithPage)]
    pub fn save_with_page(&self, page: &str) -> Vec<u8> {
        self.inner.save_with_page(page)
    }

    /// `preset` is the one that the scenario started from, for a run that does not know.
    #[wasm_bindgen(unchecked_return_type = "Data.Reading")]
    pub fn describe(&self, preset: Option<String>) -> Result<JsValue, JsValue> {
        to_js(&Reading::of_run(&self.inner, preset.as_deref()))
    }

    /// Whether its scenario no longer reproduces it, because it was painted on, edited or reversed.
    #[wasm_bindgen(getter, js_name = hasLeftScenario)]
    pub fn has_left_scenario(&self) -> bool {
        let progress = self.view().progress;
        progress.altered || (progress.clock.origin != 0.0 && !self.inner.scenario().reverse)
    }

    /// Whether other data have replaced the scenario's `initial`.
    #[wasm_bindgen(getter, js_name = hasNewData)]
    pub fn has_new_data(&self) -> bool {
        self.inner.view().history.new_range.is_some()
    }

    /// Continues with these `[key, text]` edits, or returns `false` if they need a restart.
    pub fn retune(&mut self, edits: JsValue) -> Result<bool, JsValue> {
        Ok(self.inner.retune(&edited(self.inner.scenario(), edits)?)?)
    }

    /// The frozen state at a time within the next step. The run stays as it is.
    #[wasm_bindgen(js_name = frozenAt)]
    pub fn frozen_at(&self, time: f64) -> Result<Vec<u8>, JsValue> {
        Ok(self.inner.moment(time)?.freeze())
    }

    #[wasm_bindgen(getter, js_name = stepSize)]
    pub fn step_size(&self) -> f64 {
        self.inner.step_size()
    }

    /// Steps on to `time` exactly, or as near as the run stays stable.
    #[wasm_bindgen(js_name = stepTo)]
    pub fn step_to(&mut self, time: f64) {
        while self.inner.time() < time && !self.inner.is_finished() && self.inner.step_toward(time).is_ok() {}
    }

    /// A copy, advanced to a time within the next step. The run stays as it is.
    pub fn moment(&self, time: f64) -> Result<Simulation, JsValue> {
        let mut moment = Self::from(self.inner.moment(time)?);
        moment.shown = self.shown;
        Ok(moment)
    }

    /// Gives a finished run a later end time, which is twice its own by default. Its tables keep their times.
    #[wasm_bindgen(js_name = runOn)]
    pub fn run_on(&mut self, end_time: Option<f64>) -> Result<(), JsValue> {
        let scenario = self.inner.scenario();
        if self.inner.is_finished() && !scenario.reverse {
            let end_time = end_time.unwrap_or(2.0 * self.inner.time());
            let longer = scenario.with_fixed_ranges()?.with("end_time", &end_time.to_string())?;
            if !self.inner.retune(&longer)? {
                // It has run backward to its start, and goes forward again.
                self.inner.reverse_time()?;
            }
        }
        Ok(())
    }

    #[wasm_bindgen(js_name = reverseTime)]
    pub fn reverse_time(&mut self) -> Result<(), JsValue> {
        Ok(self.inner.reverse_time()?)
    }

    /// Adds a bump of this height.
    pub fn paint(&mut self, x: f64, y: f64, radius_x: f64, radius_y: f64, height: f64) {
        self.inner.paint(self.view().index, [x, y], [radius_x, radius_y], height);
    }

    #[wasm_bindgen(js_name = valueAt)]
    pub fn value_at(&self, x: f64, y: f64) -> f64 {
        sample(&self.view(), &[x], &[y])[0]
    }

    #[wasm_bindgen(getter, unchecked_return_type = "Data.Truth")]
    pub fn truth(&self) -> Result<JsValue, JsValue> {
        to_js(&kind_of_truth(&self.view()))
    }

    /// Why the true solution cannot be traced, if it cannot.
    #[wasm_bindgen(getter, js_name = whyUntraceable)]
    pub fn why_untraceable(&self) -> Option<String> {
        crate::analysis::view::truth::why_unknown(&self.view())
    }

    /// The true solution at each pair of `x` and `y`, with `x` fastest.
    #[wasm_bindgen(js_name = truthOnGrid)]
    pub fn truth_on_grid(&self, x: &[f64], y: &[f64]) -> Option<Vec<f64>> {
        truth_on_grid(&self.view(), x, y)
    }

    /// The velocity's two components in turn, at each pair of `x` and `y`, with `x` fastest.
    #[wasm_bindgen(js_name = velocityOnGrid)]
    pub fn velocity_on_grid(&self, x: &[f64], y: &[f64]) -> Vec<f64> {
        velocity_on_grid(&self.view(), x, y).into_flattened()
    }

    /// On triangles, x and y of the two ends of every edge.
    #[wasm_bindgen(js_name = meshEdges)]
    pub fn mesh_edges(&self) -> Option<Vec<f64>> {
        let triangles = self.inner.view().mesh.triangles()?;
        Some(triangles.edges().flatten().flat_map(|vertex| triangles.points[vertex]).collect())
    }

    /// On triangles, x, y and each field's value in turn, at enough points of each to determine its polynomials.
    #[wasm_bindgen(js_name = pointsInTriangles)]
    pub fn points_in_triangles(&self, has_derived: bool) -> Option<Vec<f64>> {
        self.inner.points_in_triangles(has_derived)
    }

    /// A 2D run as a `.vtu` file.
    pub fn vtu(&self, has_derived: bool) -> Result<Vec<u8>, JsValue> {
        let mut file = Vec::new();
        self.inner
            .write_vtu(has_derived, &mut file)
            .map_err(|error| crate::error::refuse(error.to_string()))?;
        Ok(file)
    }

    /// The range of the data, if the true solution stays inside it.
    #[wasm_bindgen(js_name = keptRange, unchecked_return_type = "[number, number] | null")]
    pub fn kept_range(&self) -> Result<JsValue, JsValue> {
        to_js(&kept_range(&self.view()))
    }

    #[wasm_bindgen(unchecked_return_type = "Data.Curve")]
    pub fn curve(&self, width: usize, trace: bool) -> Result<JsValue, JsValue> {
        to_js(&Curve::new(&self.inner, self.shown, width, trace))
    }

    #[wasm_bindgen(unchecked_return_type = "Data.Inspection")]
    pub fn inspect(&self, x: f64, y: f64) -> Result<JsValue, JsValue> {
        to_js(&Inspection::new(&self.inner, self.view().index, [x, y]))
    }
}

/// The text that a state was given by `saveWithPage`.
#[wasm_bindgen(js_name = savedPage)]
pub fn saved_page(npz: &[u8]) -> Option<String> {
    crate::io::state::saved_page(npz)
}

/// The threads that a step runs on.
#[wasm_bindgen(js_name = threadCount)]
pub fn thread_count() -> usize {
    rayon::current_num_threads()
}
