//! A 2D field as a colour map, with contours.

use serde::Deserialize;

use super::palette::{Palette, SHADES};
use super::scale::{Scale, widened};
use super::{Picture, Samples, line};
use crate::{Error, Simulation};

/// The number of contour levels across the colour map.
const LEVELS: f64 = 10.0;

#[derive(Debug, Clone, Copy, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Style {
    colours: Palette,
    /// Colour by the logarithm of the magnitude.
    log: bool,
    contours: bool,
    /// Subtract each row's mean, which uncovers a small wave on a large background.
    ripple: bool,
}

/// Draws the frames of one run, holding the colour scale steady between them.
#[derive(Debug, Clone, Default)]
pub(crate) struct Painter {
    range: Option<[f64; 2]>,
}

impl Painter {
    /// On a log scale the picture's `ends` are logarithms.
    pub(crate) fn draw(
        &mut self,
        simulation: &Simulation,
        width: usize,
        height: usize,
        style: Style,
    ) -> Result<Picture, Error> {
        let mut samples = Samples::new(simulation, width, height)?;
        if samples.y.is_empty() {
            return Ok(line::draw(&samples, height));
        }
        let range = if style.ripple {
            for row in samples.values.chunks_mut(width) {
                let mean = row.iter().sum::<f64>() / width as f64;
                row.iter_mut().for_each(|value| *value -= mean);
            }
            samples.range()
        } else {
            let now = samples.range();
            *self.range.insert(self.range.map_or(now, |held| widened(held, now)))
        };
        let scale = Scale::new(range, style.colours, style.log);

        // From here on a value is its place on the colour map, from 0 to 1.
        let mut places = samples.values;
        if style.log {
            places.iter_mut().for_each(|value| *value = value.abs().log10());
        }
        let stretch = 1.0 / (scale.ends[1] - scale.ends[0]);
        places.iter_mut().for_each(|value| *value = ((*value - scale.ends[0]) * stretch).clamp(0.0, 1.0));

        let table = scale.palette.table();
        let mut pixels = vec![[0; 4]; places.len()];
        for (row, line) in pixels.chunks_mut(width).rev().enumerate() {
            let here = &places[row * width..][..width];
            for (pixel, place) in line.iter_mut().zip(here) {
                *pixel = table[((place * SHADES as f64) as usize).min(SHADES - 1)];
            }
            if style.contours {
                let neighbour = if row > 0 { row - 1 } else { 1.min(height - 1) };
                draw_contours(line, here, &places[neighbour * width..][..width]);
            }
        }
        Ok(Picture { pixels: pixels.into_flattened(), ends: scale.ends, colours: table.to_vec() })
    }
}

/// Inks each pixel by its distance from the nearest level, `|place - level| / |gradient|`.
///
/// Levels lie midway between tenths, away from the plateaus that fields have at zero and at their ends.
fn draw_contours(line: &mut [[u8; 4]], here: &[f64], neighbour: &[f64]) {
    for (column, pixel) in line.iter_mut().enumerate().skip(1) {
        let place = here[column];
        let gradient = ((place - here[column - 1]).powi(2) + (place - neighbour[column]).powi(2)).sqrt();
        let distance = ((place * LEVELS).fract() - 0.5).abs() / (LEVELS * gradient);
        if distance < 1.0 {
            let ink = if pixel[1] > 110 { 0.0 } else { 255.0 };
            for channel in &mut pixel[..3] {
                let paper = f64::from(*channel);
                *channel = (paper + 0.8 * (1.0 - distance) * (ink - paper)) as u8;
            }
        }
    }
}
