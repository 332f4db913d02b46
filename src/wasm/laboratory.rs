//! What the page does to a simulation beyond stepping it. Not part of the npm package's interface.

use js_sys::{Object, Uint8Array};
use serde::Serialize;
use wasm_bindgen::prelude::*;
use web_sys::ImageData;

use super::scenario::{describe, edited, read};
use super::simulation::{Simulation, image_data};
use super::{object, to_js};
use crate::Scenario;

/// Cells a direction in the run behind a thumbnail.
const THUMBNAIL_CELLS: usize = 40;
/// The most points a cell of a 1D curve is drawn with.
const CURVE_POINTS: usize = 16;

/// The cells around the chosen point that a 1D step is shown for.
const DIAGRAM_CELLS: usize = 24;

/// The page's `CurvePicture`.
#[derive(Serialize)]
struct CurvePicture {
    x: Vec<f64>,
    value: Vec<f64>,
    exact: Option<Vec<f64>>,
    points_per_piece: usize,
}

/// The page's `Inspection`.
#[derive(Serialize)]
struct Inspection<Step, Cell> {
    point: [f64; 2],
    step: Step,
    cell: Option<Cell>,
    stable_cfl: Option<f64>,
    stable_step: Option<f64>,
    leftover_share: Option<f64>,
}

#[wasm_bindgen]
impl Simulation {
    /// Resumes a saved state, or starts a scenario with these `[key, text]` edits.
    pub fn open(source: &JsValue, edits: JsValue) -> Result<Simulation, JsValue> {
        let file = source.dyn_ref::<Uint8Array>().map(Uint8Array::to_vec);
        if let Some(npz) = file.filter(|file| file.starts_with(b"PK")) {
            return Self::load(&npz);
        }
        let edits: Vec<_> = serde_wasm_bindgen::from_value(edits)?;
        Ok(crate::Simulation::new(&edited(&read(source)?, &edits)?)?.into())
    }

    pub fn describe(&self) -> Result<JsValue, JsValue> {
        describe(self.inner.scenario())
    }

    /// Describes `link` with the edit made, if this run could adopt it; else gives `undefined`.
    pub fn retune(&mut self, link: &str, edit: JsValue) -> Result<JsValue, JsValue> {
        let edits = [serde_wasm_bindgen::from_value(edit)?];
        // The run's own scenario may have a later end than the link's.
        if !self.inner.retune(&edited(self.inner.scenario(), &edits)?)? {
            return Ok(JsValue::UNDEFINED);
        }
        describe(&edited(&Scenario::from_link(link)?, &edits)?)
    }

    #[wasm_bindgen(getter, js_name = stepSize)]
    pub fn step_size(&self) -> f64 {
        self.inner.step_size()
    }

    /// Gives a finished run as long again.
    #[wasm_bindgen(js_name = runOn)]
    pub fn run_on(&mut self) -> Result<(), JsValue> {
        let scenario = self.inner.scenario();
        if self.inner.is_finished() && !scenario.reverse {
            let longer = scenario.with("end_time", &(2.0 * self.inner.time()).to_string())?;
            if !self.inner.retune(&longer)? {
                // It has unwound to its start, and goes forward again.
                self.inner.reverse_time()?;
            }
        }
        Ok(())
    }

    #[wasm_bindgen(js_name = reverseTime)]
    pub fn reverse_time(&mut self) -> Result<(), JsValue> {
        Ok(self.inner.reverse_time()?)
    }

    /// Adds a bump whose height is `strength` times the largest magnitude of the unpainted field.
    pub fn paint(&mut self, x: f64, y: f64, radius_x: f64, radius_y: f64, strength: f64) {
        let largest = *self.unpainted.get_or_insert_with(|| {
            let diagnostics = self.inner.diagnostics();
            Some(diagnostics.max.max(-diagnostics.min)).filter(|&largest| largest > 0.0).unwrap_or(1.0)
        });
        self.inner.paint([x, y], [radius_x, radius_y], strength * largest);
    }

    #[wasm_bindgen(js_name = valueAt)]
    pub fn value_at(&self, x: f64, y: f64) -> f64 {
        self.inner.sample(&[x], &[y])[0]
    }

    /// A copy stepped on to `time`, or as near as it stays stable.
    #[wasm_bindgen(js_name = copyAt)]
    pub fn copy_at(&self, time: f64) -> Simulation {
        let mut copy = Self::from(self.inner.clone());
        copy.painter = self.painter.clone();
        while copy.inner.time() < time && !copy.inner.is_finished() && copy.inner.step_toward(time).is_ok() {}
        copy
    }

    #[wasm_bindgen(
        js_name = styledImage,
        unchecked_return_type = "{ image: ImageData, ends: [number, number], colours: Uint8Array }"
    )]
    pub fn styled_image(&mut self, width: f64, height: f64, style: JsValue) -> Result<JsValue, JsValue> {
        let picture = self.draw(width, height, serde_wasm_bindgen::from_value(style)?)?;
        let image = image_data(&picture, width)?.into();
        let colours = Uint8Array::from(picture.colours.as_flattened()).into();
        Ok(object(Object::new(), [("image", image), ("ends", to_js(&picture.ends)?), ("colours", colours)]))
    }

    /// A 1D solution cell by cell, or as one thinned line if its cells are too many for `width` pixels.
    pub fn curve(&self, width: usize) -> Result<JsValue, JsValue> {
        let cells = self.inner.cells()[0];
        let points_per_cell = (2 * width / cells).clamp(2, CURVE_POINTS);
        let curve = self.inner.curve(points_per_cell);
        let stride = if cells > width { 2 * cells.div_ceil(width.max(1)) - 1 } else { 1 };
        let thinned = |values: Vec<f64>| values.into_iter().step_by(stride).collect::<Vec<_>>();
        let (x, value, exact) = (thinned(curve.x), thinned(curve.value), curve.exact.map(thinned));
        let points_per_piece = if stride == 1 { points_per_cell } else { x.len() };
        to_js(&CurvePicture { x, value, exact, points_per_piece })
    }

    /// The next step: in 1D around this point, and in 2D with the cell that holds it or is nearest to it.
    pub fn inspect(&self, x: f64, y: f64) -> Result<JsValue, JsValue> {
        let mut point = [x, y];
        for (coordinate, [low, high]) in point.iter_mut().zip(self.inner.domain()) {
            *coordinate = coordinate.clamp(low, high);
        }
        let (mut step, cell) = (self.inner.inspect_step(), self.inner.inspect_cell(point));
        if !step.characteristics.is_empty() {
            let cells = step.vertices_x.len() - 1;
            let chosen = step.vertices_x.partition_point(|&edge| edge <= point[0]);
            let first = chosen.saturating_sub(DIAGRAM_CELLS / 2).min(cells.saturating_sub(DIAGRAM_CELLS));
            let near = first..=cells.min(first + DIAGRAM_CELLS);
            step.vertices_x = step.vertices_x[near.clone()].to_vec();
            step.feet_x = step.feet_x[near.clone()].to_vec();
            step.feet_y.clear();
            step.characteristics = step.characteristics[near].to_vec();
        }
        let stable_cfl = self.inner.stable_cfl().filter(|cfl| cfl.is_finite());
        let stable_step =
            stable_cfl.map(|cfl| cfl * step.step_size / step.cfl).filter(|step| step.is_finite());
        let leftover_share = cell.as_ref().filter(|cell| cell.speed > 0.0).map(|cell| {
            let sizes = cell.leftover.iter().map(|arrow| arrow.velocity[0].hypot(arrow.velocity[1]));
            sizes.fold(0.0, f64::max) / cell.speed
        });
        to_js(&Inspection { point, step, cell, stable_cfl, stable_step, leftover_share })
    }
}

/// A preset on a coarse mesh, part of the way through its run.
#[wasm_bindgen]
pub fn thumbnail(preset: &str, width: f64, height: f64) -> Result<ImageData, JsValue> {
    let scenario = Scenario::preset(preset)?.with("cells", &THUMBNAIL_CELLS.to_string())?;
    // Linear flows end where they began, and a coarse phase space soon loses its filaments.
    let share = match scenario.model.name() {
        "transport" => 0.4,
        "vlasov-poisson" => 0.5,
        _ => 0.8,
    };
    let start = Simulation::from(crate::Simulation::new(&scenario)?);
    start.copy_at(share * scenario.end_time).image(width, height)
}

/// The threads that a step runs on.
#[wasm_bindgen(js_name = threadCount)]
pub fn thread_count() -> usize {
    rayon::current_num_threads()
}
