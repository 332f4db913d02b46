//! A 2D field as a colour map, with contours, and with marks on values that are out of range.

use super::Samples;
use super::palette::SHADES;
use super::scale::Scale;

/// The number of contour levels across the colour map.
const LEVELS: f64 = 10.0;
/// A mark reaches its full colour over this fraction of the scale, so that a slight overshoot is only a tint.
const MARK_FADE: f64 = 0.05;
/// The value of `unmarked` that marks nothing.
pub(super) const EVERYTHING: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

/// RGBA, top row first, and transparent outside the domain. Values outside `unmarked` take the palette's marks in place
/// of its colours.
pub(super) fn draw(samples: &Samples, scale: Scale, unmarked: [f64; 2], contours: bool) -> Vec<u8> {
    let width = samples.x.len();
    let (table, marks) = (scale.palette.table(), scale.palette.marks());
    let stretch = 1.0 / (scale.ends[1] - scale.ends[0]);
    let row = |index: usize| &samples.values[index * width..][..width];
    // A value's place on the colour map runs from 0 to 1.
    let find_places = |places: &mut Vec<f64>, index: usize| {
        places.clear();
        places.extend(row(index).iter().map(|&value| {
            let value = if scale.log { value.abs().log10() } else { value };
            ((value - scale.ends[0]) * stretch).clamp(0.0, 1.0)
        }));
    };

    let mut pixels = vec![[0; 4]; samples.values.len()];
    let (mut here, mut neighbour) = (Vec::new(), Vec::new());
    find_places(&mut here, 1.min(samples.y.len() - 1));
    for (index, line) in pixels.chunks_mut(width).rev().enumerate() {
        std::mem::swap(&mut here, &mut neighbour);
        find_places(&mut here, index);
        for ((pixel, place), &value) in line.iter_mut().zip(&here).zip(row(index)) {
            *pixel = table[((place * SHADES as f64) as usize).min(SHADES - 1)];
            if value.is_nan() {
                *pixel = [0; 4];
            }
            let excess = (unmarked[0] - value).max(value - unmarked[1]);
            if excess > 0.0 {
                let mark = marks[usize::from(value > unmarked[1])];
                blend(pixel, mark, (excess * stretch / MARK_FADE).min(1.0));
            }
        }
        if contours {
            draw_contours(line, &here, &neighbour);
        }
    }
    pixels.into_flattened()
}

/// Shades each pixel by its distance from the nearest level, `|place - level| / |gradient|`.
///
/// Levels lie midway between tenths, away from the plateaus that fields have at zero and at their ends.
fn draw_contours(line: &mut [[u8; 4]], here: &[f64], neighbour: &[f64]) {
    for (column, pixel) in line.iter_mut().enumerate().skip(1) {
        let place = here[column];
        let gradient = ((place - here[column - 1]).powi(2) + (place - neighbour[column]).powi(2)).sqrt();
        let distance = ((place * LEVELS).fract() - 0.5).abs() / (LEVELS * gradient);
        if distance < 1.0 {
            let ink = if pixel[1] > 110 { [0; 4] } else { [255; 4] };
            blend(pixel, ink, 0.8 * (1.0 - distance));
        }
    }
}

fn blend(pixel: &mut [u8; 4], ink: [u8; 4], fraction: f64) {
    for (channel, ink) in pixel[..3].iter_mut().zip(ink) {
        let paper = f64::from(*channel);
        *channel = (paper + fraction * (f64::from(ink) - paper)) as u8;
    }
}
