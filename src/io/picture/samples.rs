//! The solution on a uniform grid.

use eldg_mesh::{Axis, NO_RANGE, joined};

use crate::Error;
use crate::analysis::view::sampling::sample;
use crate::run::View;

/// The most pixels, or samples, along one side.
const MAX_SIDE: usize = 8192;

/// The solution at the centres of a uniform grid's boxes, `x` fastest. `y` is empty in 1D.
#[doc(hidden)]
pub struct Samples {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    pub values: Vec<f64>,
}

impl Samples {
    pub(crate) fn of(view: &View, width: usize, height: usize) -> Result<Self, Error> {
        for (key, count) in [("width", width), ("height", height)] {
            if !(1..=MAX_SIDE).contains(&count) {
                return Err(Error::input(key, format!("{count} is not between 1 and {MAX_SIDE}")));
            }
        }
        let centres = |axis: usize, count: usize| match view.mesh.axes().nth(axis) {
            Some(Axis { low, high, .. }) => {
                (0..count).map(|index| low + (high - low) * (index as f64 + 0.5) / count as f64).collect()
            }
            None => Vec::new(),
        };
        let (x, y) = (centres(0, width), centres(1, height));
        Ok(Self::at(view, x, y))
    }

    pub(super) fn at(view: &View, x: Vec<f64>, y: Vec<f64>) -> Self {
        Self { values: sample(view, &x, &y), x, y }
    }

    /// The smallest and the largest value.
    pub(super) fn range(&self) -> [f64; 2] {
        let range = self.values.iter().fold(NO_RANGE, |range, &value| joined(range, [value; 2]));
        // Every sample may lie outside a shape.
        if range == NO_RANGE { [0.0; 2] } else { range }
    }
}
