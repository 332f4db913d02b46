//! A simulation as a JavaScript class.

use js_sys::{Float64Array, Uint8ClampedArray};
use wasm_bindgen::prelude::*;
use web_sys::ImageData;

use super::{now, object, scenario, to_js};
use crate::Error;
use crate::analysis::study::Check;
use crate::io::picture::Samples;
use crate::run::View;

/// A run of one scenario. Call `free` when done with it.
#[wasm_bindgen]
pub struct Simulation {
    pub(super) inner: crate::Simulation,
    /// The field that the page shows, which is also the one that is read unless another is named.
    pub(super) shown: usize,
    /// For each field, the range that `image` has coloured by so far.
    colour_ranges: Vec<Option<[f64; 2]>>,
    seconds: f64,
    /// Where an estimate's twins start, for a state that was edited.
    origin: Option<crate::Simulation>,
    /// The warning of the last error estimate, and the time that it applies to.
    estimate_warning: Option<(String, f64)>,
}

impl From<crate::Simulation> for Simulation {
    fn from(inner: crate::Simulation) -> Self {
        Self {
            inner,
            shown: 0,
            colour_ranges: Vec::new(),
            seconds: 0.0,
            origin: None,
            estimate_warning: None,
        }
    }
}

impl Simulation {
    /// Of the field that is shown.
    pub(super) fn view(&self) -> View<'_> {
        self.inner.view_of(self.shown)
    }

    fn field(&self, name: Option<String>) -> Result<crate::Field<'_>, Error> {
        name.map_or(Ok(self.inner.field_at(self.shown)), |name| self.inner.field(&name))
    }

    /// Adds the time that `stepping` takes to `seconds`.
    pub(super) fn timed(
        &mut self,
        stepping: impl FnOnce(&mut crate::Simulation) -> Result<(), Error>,
    ) -> Result<(), JsValue> {
        let start = now();
        let outcome = stepping(&mut self.inner);
        self.seconds += now() - start;
        Ok(outcome?)
    }
}

pub(super) fn image_data(pixels: &[u8], width: usize) -> Result<ImageData, JsValue> {
    // Copied out, because `ImageData` refuses a view of the memory that threads share.
    ImageData::new_with_js_u8_clamped_array(&Uint8ClampedArray::from(pixels), width as u32)
}

/// As an integer argument, a negative or fractional count would be converted silently.
fn count(key: &str, value: f64) -> Result<usize, Error> {
    if value >= 0.0 && value.fract() == 0.0 {
        Ok(value as usize)
    } else {
        Err(Error::input(key, format!("{value} is not a whole number of points")))
    }
}

#[wasm_bindgen]
impl Simulation {
    /// Starts from a scenario object, a preset's name, a scenario's JSON text or a link.
    #[wasm_bindgen(constructor)]
    pub fn new(scenario: &JsValue) -> Result<Simulation, JsValue> {
        Ok(crate::Simulation::new(&scenario::read(scenario)?)?.into())
    }

    /// Resumes from the bytes that `save` gave.
    pub fn load(npz: &[u8]) -> Result<Simulation, JsValue> {
        let inner = crate::Simulation::load(npz)?;
        Ok(Self { origin: Check::origin(&inner), ..inner.into() })
    }

    /// The scenario, the time and the coefficients, as an `.npz` file.
    pub fn save(&self) -> Vec<u8> {
        self.inner.save()
    }

    /// Takes one step, or none once finished. If it throws, the last good state is kept.
    pub fn step(&mut self) -> Result<(), JsValue> {
        self.timed(crate::Simulation::step)
    }

    /// Steps to the end time.
    pub fn run(&mut self) -> Result<(), JsValue> {
        self.timed(crate::Simulation::run)
    }

    /// The simulated time.
    #[wasm_bindgen(getter)]
    pub fn time(&self) -> f64 {
        self.inner.time()
    }

    /// The time at which the run finishes.
    #[wasm_bindgen(getter, js_name = endTime)]
    pub fn end_time(&self) -> f64 {
        self.inner.end_time()
    }

    /// The steps taken.
    #[wasm_bindgen(getter)]
    pub fn steps(&self) -> f64 {
        self.inner.steps() as f64
    }

    /// Whether the end time has been reached.
    #[wasm_bindgen(getter)]
    pub fn finished(&self) -> bool {
        self.inner.is_finished()
    }

    /// The wall time spent stepping.
    #[wasm_bindgen(getter)]
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    /// The warnings about this run.
    #[wasm_bindgen(getter)]
    pub fn warnings(&self) -> Vec<String> {
        let current = self.estimate_warning.iter().filter(|(_, time)| *time == self.time());
        self.inner.warnings().iter().chain(current.map(|(warning, _)| warning)).cloned().collect()
    }

    /// One `[low, high]` a direction.
    #[wasm_bindgen(getter, unchecked_return_type = "[number, number][]")]
    pub fn domain(&self) -> Result<JsValue, JsValue> {
        to_js(&self.inner.domain())
    }

    /// One count a direction, or on triangles their number.
    #[wasm_bindgen(getter, unchecked_return_type = "number[]")]
    pub fn cells(&self) -> Result<JsValue, JsValue> {
        to_js(&self.inner.cells())
    }

    /// The name of each field, with the main one first. The methods below read that one, unless `field` names another.
    #[wasm_bindgen(getter)]
    pub fn fields(&self) -> Vec<String> {
        self.inner.scenario().fields().map(String::from).collect()
    }

    /// The name of each field that follows from the solution. A `field` argument may name these too.
    #[wasm_bindgen(getter, js_name = derivedFields)]
    pub fn derived_fields(&self) -> Vec<String> {
        self.inner.scenario().derived_fields().map(String::from).collect()
    }

    /// The probes, the integrals and the flux through each side, by their dotted names.
    #[wasm_bindgen(unchecked_return_type = "Record<string, number>")]
    pub fn measurements(&self) -> Result<JsValue, JsValue> {
        let all = js_sys::Object::new();
        for (name, value) in self.inner.measurements().iter() {
            js_sys::Reflect::set(&all, &name.into(), &value.into())?;
        }
        Ok(all.into())
    }

    /// Invariants, extremes and errors, at about the cost of a step.
    pub fn diagnostics(&self, field: Option<String>) -> Result<JsValue, JsValue> {
        to_js(&self.field(field)?.diagnostics())
    }

    /// `{l1, l2, linf}` against the exact or the traced solution, or `null` when there is neither.
    #[wasm_bindgen(js_name = trueErrors)]
    pub fn true_errors(&self, field: Option<String>) -> Result<JsValue, JsValue> {
        to_js(&self.field(field)?.true_errors())
    }

    /// The estimated L2 error now. If it is large or not confirmed, `warnings` says so until the next step.
    #[wasm_bindgen(js_name = estimatedError)]
    pub fn estimated_error(&mut self, field: Option<String>) -> Result<Option<f64>, JsValue> {
        let index = self.field(field)?.index();
        let check = Check::of_present(&self.inner, self.origin.as_ref(), false);
        let estimate = check.finish().estimate().unwrap_or_default();
        self.estimate_warning = estimate.warning.map(|warning| (warning, self.inner.time()));
        Ok(estimate.fields.get(index).map(|field| field.error))
    }

    /// The solution at the centres of a uniform grid's boxes, `x` fastest. `height` is for 2D.
    #[wasm_bindgen(unchecked_return_type = "{ x: Float64Array, y: Float64Array, values: Float64Array }")]
    pub fn sample(&self, width: f64, height: Option<f64>, field: Option<String>) -> Result<JsValue, JsValue> {
        let height = count("height", height.unwrap_or(width))?;
        let Samples { x, y, values } = self.field(field)?.samples(count("width", width)?, height)?;
        let array = |values: Vec<f64>| Float64Array::from(values.as_slice()).into();
        Ok(object([("x", array(x)), ("y", array(y)), ("values", array(values))]))
    }

    /// The solution as a picture for `putImageData`. Its colours keep their meaning from call to call.
    pub fn image(&mut self, width: f64, height: f64, field: Option<String>) -> Result<ImageData, JsValue> {
        let (width, height) = (count("width", width)?, count("height", height)?);
        let index = self.field(field)?.index();
        self.colour_ranges.resize(self.colour_ranges.len().max(index + 1), None);
        let picture =
            self.inner.field_at(index).steady_picture(width, height, &mut self.colour_ranges[index])?;
        image_data(&picture.pixels, width)
    }
}
