//! A name that is 1 in a part of the plane and 0 elsewhere, such as a material of a mesh.

use std::fmt;
use std::sync::Arc;

use super::Interval;

/// A part of the plane that no formula describes.
pub trait Subdomain: Send + Sync {
    /// Writes 1 for each point that is inside, and 0 for the others.
    fn indicate(&self, x: &[f64], y: &[f64], values: &mut [f64]);

    /// Whether all of a box is inside or all is outside. `None` if it may be partly in both.
    fn covers(&self, x: Interval, y: Interval) -> Option<bool>;
}

/// A subdomain's indicator function.
#[derive(Clone)]
pub(super) struct Indicator {
    pub(super) name: String,
    pub(super) subdomain: Arc<dyn Subdomain>,
}

impl Indicator {
    pub(super) fn value(&self, x: f64, y: f64) -> f64 {
        let mut value = [0.0];
        self.subdomain.indicate(&[x], &[y], &mut value);
        value[0]
    }
}

/// Within one mesh, a name stands for one subdomain.
impl PartialEq for Indicator {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl fmt::Debug for Indicator {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.name)
    }
}
