//! The page's 2D pictures, as `ImageData`.

use js_sys::Uint8Array;
use wasm_bindgen::prelude::*;

use super::simulation::{Simulation, image_data};
use super::{object, to_js};
use crate::io::picture;

/// Draws the frames of a run or a race: `add` each side, then `finish`.
#[wasm_bindgen]
#[derive(Default)]
pub struct Renderer(picture::Renderer);

#[wasm_bindgen]
impl Renderer {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn add(
        &mut self,
        run: &Simulation,
        width: usize,
        height: usize,
        #[wasm_bindgen(unchecked_param_type = "Data.Style")] style: JsValue,
    ) -> Result<(), JsValue> {
        Ok(self.0.add(&run.view(), [width, height], serde_wasm_bindgen::from_value(style)?)?)
    }

    #[wasm_bindgen(
        unchecked_return_type = "{ image: ImageData, colours: Uint8Array, legend: Data.Legend }[]"
    )]
    pub fn finish(
        &mut self,
        #[wasm_bindgen(unchecked_param_type = "Data.Style")] style: JsValue,
        #[wasm_bindgen(unchecked_param_type = "[number, number] | null")] kept: JsValue,
    ) -> Result<Vec<JsValue>, JsValue> {
        let (style, kept) = (serde_wasm_bindgen::from_value(style)?, serde_wasm_bindgen::from_value(kept)?);
        let mut sides = Vec::new();
        for drawing in self.0.finish(style, kept) {
            let image = image_data(&drawing.pixels, drawing.width)?.into();
            let (colours, legend) =
                (Uint8Array::from(drawing.colours.as_slice()).into(), to_js(&drawing.legend)?);
            sides.push(object([("image", image), ("colours", colours), ("legend", legend)]));
        }
        Ok(sides)
    }
}

/// The colour bar for values from `low` to `high`.
#[wasm_bindgen(js_name = colourBar, unchecked_return_type = "{ ends: [number, number], colours: Uint8Array }")]
pub fn colour_bar(low: f64, high: f64) -> Result<JsValue, JsValue> {
    let (ends, colours) = picture::colour_bar([low, high]);
    Ok(object([("ends", to_js(&ends)?), ("colours", Uint8Array::from(colours.as_slice()).into())]))
}
