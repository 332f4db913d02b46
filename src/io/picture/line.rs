//! A 1D field as a filled curve, one sample to a column of pixels.

use super::Samples;
use super::palette::Palette;
use super::scale::Scale;

const PAPER: [u8; 4] = [255, 255, 255, 255];
const FILL: [u8; 4] = [214, 228, 247, 255];
const INK: [u8; 4] = [29, 94, 190, 255];

/// RGBA, top row first, and the values at the bottom and top edges.
pub(super) fn draw(samples: &Samples, height: usize) -> (Vec<u8>, [f64; 2]) {
    let width = samples.values.len();
    let [low, high] = samples.range();
    let [bottom, top] = Scale::new([low, high], Palette::Viridis, false).ends;
    let margin = 0.1 * (top - bottom);
    let [bottom, top] = [bottom.min(low) - margin, top + margin];
    let row_of = |value: f64| (top - value) / (top - bottom) * height as f64;
    let half_stroke = (height as f64 / 150.0).clamp(1.0, 2.0);
    let spans = |from: f64, to: f64, margin: f64| from.min(to) - margin..=from.max(to) + margin;

    let mut pixels = vec![PAPER; width * height];
    for (column, &value) in samples.values.iter().enumerate() {
        let stroke = spans(row_of(value), row_of(samples.values[column.saturating_sub(1)]), half_stroke);
        let area = spans(row_of(value), row_of(0.0), 0.0);
        for row in 0..height {
            let centre = row as f64 + 0.5;
            if stroke.contains(&centre) {
                pixels[row * width + column] = INK;
            } else if area.contains(&centre) {
                pixels[row * width + column] = FILL;
            }
        }
    }
    (pixels.into_flattened(), [bottom, top])
}
