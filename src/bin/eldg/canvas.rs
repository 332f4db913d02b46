//! A white bitmap to draw boxes, lines and text on, which becomes a PNG file or a frame of a GIF.

use std::collections::HashMap;
use std::io::{self, Write};

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};

pub type Colour = [u8; 3];

pub const INK: Colour = [34, 34, 34];
pub const LETTER_WIDTH: usize = get_raster_width(FontWeight::Regular, RasterHeight::Size20);
pub const LETTER_HEIGHT: usize = RasterHeight::Size20.val();

const SHADES: usize = 16;
pub const MAX_COLOURS: usize = 256 - SHADES;

/// From white to a colour, as text and lines are blended.
pub fn shades(colour: Colour) -> impl Iterator<Item = Colour> {
    (0..SHADES).map(move |shade| {
        colour.map(|ink| u8::MAX - (usize::from(u8::MAX - ink) * shade / (SHADES - 1)) as u8)
    })
}

pub struct Canvas {
    width: usize,
    pixels: Vec<Colour>,
    /// The GIF palette, besides the shades of [`INK`]. It has at most [`MAX_COLOURS`].
    pub colours: Vec<Colour>,
}

impl Canvas {
    pub fn new(width: usize, height: usize) -> Self {
        Self { width, pixels: vec![[u8::MAX; 3]; width * height], colours: Vec::new() }
    }

    /// Covers a fraction of a pixel with a colour. A pixel outside the canvas is ignored.
    fn blend(&mut self, [x, y]: [usize; 2], colour: Colour, fraction: f64) {
        if let Some(pixel) = self.pixels.get_mut(y * self.width + x).filter(|_| x < self.width) {
            for (channel, ink) in pixel.iter_mut().zip(colour) {
                *channel = (f64::from(*channel) * (1.0 - fraction) + f64::from(ink) * fraction).round() as u8;
            }
        }
    }

    /// Fills a box with the colour that `colour` gives each of its columns and rows.
    pub fn fill(&mut self, corner: [usize; 2], size: [usize; 2], colour: impl Fn(usize, usize) -> Colour) {
        for row in 0..size[1] {
            for column in 0..size[0] {
                self.blend([corner[0] + column, corner[1] + row], colour(column, row), 1.0);
            }
        }
    }

    /// Draws a frame just outside a box.
    pub fn frame(&mut self, [left, top]: [usize; 2], [width, height]: [usize; 2]) {
        for y in [top - 1, top + height] {
            self.fill([left - 1, y], [width + 2, 1], |_, _| INK);
        }
        for x in [left - 1, left + width] {
            self.fill([x, top], [1, height], |_, _| INK);
        }
    }

    /// Draws a smooth stroke about two pixels wide.
    pub fn line(&mut self, from: [f64; 2], to: [f64; 2], colour: Colour) {
        let along = [to[0] - from[0], to[1] - from[1]];
        let length_squared = (along[0].powi(2) + along[1].powi(2)).max(f64::MIN_POSITIVE);
        let span = |axis: usize| {
            (from[axis].min(to[axis]) - 2.0) as usize..=(from[axis].max(to[axis]) + 2.0) as usize
        };
        for y in span(1) {
            for x in span(0) {
                let offset = [x as f64 + 0.5 - from[0], y as f64 + 0.5 - from[1]];
                let nearest =
                    ((offset[0] * along[0] + offset[1] * along[1]) / length_squared).clamp(0.0, 1.0);
                let distance = (offset[0] - nearest * along[0]).hypot(offset[1] - nearest * along[1]);
                self.blend([x, y], colour, (1.4 - distance).clamp(0.0, 1.0));
            }
        }
    }

    /// Writes text centred on the row `y`, with the fraction `anchor` of its width to the left of `x`.
    pub fn text(&mut self, text: &str, [x, y]: [usize; 2], anchor: f64, colour: Colour) {
        let left = x.saturating_sub(((text.len() * LETTER_WIDTH) as f64 * anchor) as usize);
        let letters =
            text.chars().filter_map(|letter| get_raster(letter, FontWeight::Regular, RasterHeight::Size20));
        for (index, letter) in letters.enumerate() {
            for (row, shades) in letter.rows().enumerate() {
                for (column, &shade) in shades.iter().enumerate() {
                    let pixel = [left + index * LETTER_WIDTH + column, y + row - LETTER_HEIGHT / 2];
                    self.blend(pixel, colour, f64::from(shade) / 255.0);
                }
            }
        }
    }

    /// A compressed frame. The palette is the figure's own, not fitted to each frame, so that still parts do not
    /// flicker.
    pub fn gif_frame(&self) -> gif::Frame<'static> {
        let palette: Vec<_> = shades(INK).chain(self.colours.iter().copied()).collect();
        let nearest = |pixel: Colour| {
            let distance =
                |entry: Colour| (0..3).map(|c| u32::from(entry[c].abs_diff(pixel[c])).pow(2)).sum::<u32>();
            (0..palette.len()).min_by_key(|&index| distance(palette[index])).unwrap_or(0) as u8
        };
        let (mut known, mut indices) = (HashMap::new(), Vec::with_capacity(self.pixels.len()));
        for run in self.pixels.chunk_by(PartialEq::eq) {
            let index = *known.entry(run[0]).or_insert_with(|| nearest(run[0]));
            indices.resize(indices.len() + run.len(), index);
        }
        let [width, height] = [self.width, self.pixels.len() / self.width].map(|side| side as u16);
        let mut frame =
            gif::Frame::from_palette_pixels(width, height, indices, palette.into_flattened(), None);
        frame.make_lzw_pre_encoded();
        frame
    }

    pub fn write_png(&self, file: &mut dyn Write) -> io::Result<()> {
        let mut encoder = png::Encoder::new(file, self.width as u32, (self.pixels.len() / self.width) as u32);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.pixels.as_flattened())?;
        Ok(writer.finish()?)
    }
}
