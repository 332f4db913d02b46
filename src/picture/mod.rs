//! Fields as pixels: a colour map of the polynomials in 2D, their curve in 1D.

mod field;
mod line;
mod palette;
mod scale;

pub(crate) use field::{Painter, Style};

use crate::{Error, Simulation};

/// The most pixels, or samples, along one side.
const LARGEST_SIDE: usize = 8192;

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

/// The solution at the centres of a uniform grid's boxes, `x` fastest. `y` is empty in 1D.
#[doc(hidden)]
pub struct Samples {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    pub values: Vec<f64>,
}

impl Samples {
    pub fn new(simulation: &Simulation, width: usize, height: usize) -> Result<Self, Error> {
        for (key, count) in [("width", width), ("height", height)] {
            if !(1..=LARGEST_SIDE).contains(&count) {
                return Err(Error::input(key, format!("{count} is not between 1 and {LARGEST_SIDE}")));
            }
        }
        let domain = simulation.domain();
        let centres = |axis: usize, count: usize| match domain.get(axis) {
            Some([low, high]) => {
                (0..count).map(|index| low + (high - low) * (index as f64 + 0.5) / count as f64).collect()
            }
            None => Vec::new(),
        };
        let (x, y) = (centres(0, width), centres(1, height));
        Ok(Self { values: simulation.sample(&x, &y), x, y })
    }

    /// The smallest and the largest value.
    fn range(&self) -> [f64; 2] {
        self.values.iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], &value| {
            [if value < low { value } else { low }, if value > high { value } else { high }]
        })
    }
}

impl Simulation {
    /// Draws the solution in `width` by `height` pixels.
    ///
    /// A 2D field fills the picture, in a diverging colour map if it is signed. A 1D field is a curve.
    ///
    /// # Errors
    /// A side is zero or longer than 8192 pixels.
    pub fn picture(&self, width: usize, height: usize) -> Result<Picture, Error> {
        Painter::default().draw(self, width, height, Style::default())
    }
}
