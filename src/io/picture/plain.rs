//! The picture that the libraries and the command offer: the solution, in the default colours.

use super::field::EVERYTHING;
use super::palette::Palette;
use super::scale::{Scale, is_truly_negative, widened};
use super::{Samples, field, line};
use crate::Error;
use crate::run::View;

/// The solution as pixels, with the scale to read them by.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Picture {
    /// RGBA, top row first.
    pub pixels: Vec<u8>,
    /// The values at the two ends of the colour map in 2D, and at the bottom and top edges in 1D.
    pub ends: [f64; 2],
    /// The colour map, from the low end to the high. Empty in 1D.
    pub colours: Vec<[u8; 4]>,
}

/// A frame of an animation. `previous` is the colour range of the frames before it.
pub(crate) fn picture(
    view: &View,
    width: usize,
    height: usize,
    previous: &mut Option<[f64; 2]>,
) -> Result<Picture, Error> {
    let samples = Samples::of(view, width, height)?;
    if samples.y.is_empty() {
        let (pixels, ends) = line::draw(&samples, height);
        return Ok(Picture { pixels, ends, colours: Vec::new() });
    }
    let range = *previous.insert(widened(*previous, samples.range()));
    let mut scale = Scale::new(range, Palette::Auto, false);
    if is_truly_negative(samples.range(), view.field.range_of_means()[0]) {
        scale = scale.reaching(range[0]);
    }
    let pixels = field::draw(&samples, scale, EVERYTHING, false);
    Ok(Picture { pixels, ends: scale.ends, colours: scale.palette.table().to_vec() })
}
