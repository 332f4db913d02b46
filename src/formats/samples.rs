//! The values of a table, whatever file they came from.

use std::sync::{Arc, OnceLock};

use eldg_formula::{Spline, digest};

/// The most values in all the tables of a scenario. With their splines they take 16 bytes each.
pub(crate) const MAX_SAMPLES: usize = if cfg!(target_arch = "wasm32") { 5_000_000 } else { 40_000_000 };

pub(crate) struct Samples {
    /// As NumPy gives it: the last axis runs fastest, and is the first argument's. No axis has length 1.
    pub(crate) shape: Vec<usize>,
    pub(crate) values: Vec<f64>,
    /// A CSV file's first column, which rises. Without it the points are evenly spaced.
    pub(crate) points: Option<Vec<f64>>,
    /// What the file holds that is not used.
    pub(crate) warning: Option<String>,
    digest: u64,
    /// The linear one and the cubic one.
    splines: [OnceLock<Arc<Spline>>; 2],
}

impl Samples {
    /// The error completes a sentence about the file.
    pub(crate) fn new(shape: &[usize], values: Vec<f64>, points: Option<Vec<f64>>) -> Result<Self, String> {
        let (count, described) = (Self::count(shape)?, describe_shape(shape));
        let long: Vec<_> = shape.iter().copied().filter(|&size| size != 1).collect();
        if count != values.len() {
            return Err(format!("the shape {described} needs {count} values, not {}", values.len()));
        } else if count < 2 || long.len() > 3 {
            return Err(format!(
                "its shape is {described}, but a table has one to three axes, each of two values or more"
            ));
        } else if let Some(index) = values.iter().position(|value| value.is_nan() || value.abs() > 1e100) {
            let along = |axis: usize| index / shape[axis + 1..].iter().product::<usize>() % shape[axis];
            let place: Vec<_> = (0..shape.len()).map(along).collect();
            let fault =
                if values[index].is_nan() { "is missing (NaN)" } else { "is infinite, or exceeds 1e100" };
            return Err(format!("the value at {place:?} {fault}"));
        }
        let rises = |points: &Vec<f64>| {
            points.windows(2).all(|pair| pair[0] < pair[1] && (pair[1] - pair[0]).is_finite())
        };
        if !points.iter().all(|points| points.len() == count && long.len() == 1 && rises(points)) {
            return Err("its points must rise, and there must be one for each value".into());
        }
        let sizes = long.iter().map(|&size| size as f64);
        let digest = digest(sizes.chain(values.iter().chain(points.iter().flatten()).copied()));
        Ok(Self { shape: long, values, points, warning: None, digest, splines: Default::default() })
    }

    /// The number of values in a shape. Call it before their memory is taken, since it refuses too many.
    pub(crate) fn count(shape: &[usize]) -> Result<usize, String> {
        let count = shape.iter().try_fold(1_usize, |count, &size| count.checked_mul(size));
        count.filter(|&count| count <= MAX_SAMPLES).ok_or_else(|| {
            format!(
                "its shape {} is past the limit of {} million values",
                describe_shape(shape),
                MAX_SAMPLES / 1_000_000
            )
        })
    }

    pub(crate) fn describe_shape(&self) -> String {
        describe_shape(&self.shape)
    }

    pub(crate) fn spline(&self, is_cubic: bool) -> &Arc<Spline> {
        self.splines[usize::from(is_cubic)].get_or_init(|| {
            let counts: Vec<_> = self.shape.iter().rev().copied().collect();
            Spline::through(&self.values, &counts, self.points.as_deref(), if is_cubic { 3 } else { 1 })
                .into()
        })
    }
}

fn describe_shape(shape: &[usize]) -> String {
    format!("({})", super::npy::sizes(shape))
}

/// By their contents.
impl PartialEq for Samples {
    fn eq(&self, other: &Self) -> bool {
        self.digest == other.digest
    }
}

impl std::fmt::Debug for Samples {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.describe_shape())
    }
}
