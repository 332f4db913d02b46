//! The inputs of a linear step, and the measures that predict whether it is stable.

use eldg_mesh::Field;

use super::{Path, Velocity};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Method {
    Rkdg,
    /// Vertices follow `follow` times the velocity.
    Eldg {
        path: Path,
        follow: f64,
    },
    /// `curved` upstream cells have quadratic sides.
    Sldg {
        curved: bool,
    },
}

/// The velocity and the time interval of one step.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub velocity: &'a dyn Velocity,
    /// What ELDG's vertices follow in place of the velocity.
    pub mesh_velocity: Option<&'a dyn Velocity>,
    pub time: f64,
    /// Negative to run backwards.
    pub size: f64,
}

/// A field that a step advects, and the one that takes the result.
pub struct Advected<'a> {
    pub from: &'a Field,
    pub to: &'a mut Field,
}

/// How many fields one step can advect: two for each unknown, and the density of the advective form.
pub(super) const MAX_ADVECTED: usize = 2 * eldg_mesh::MAX_FIELDS + 1;

/// The upstream cells fold over, collapse or stretch beyond use: the step must be shorter.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Tangled;

/// The measures of a trial upstream mesh, from which a step's size is chosen.
#[derive(Debug, Clone, Copy)]
pub struct Survey {
    /// The CFL number of the relative velocity a − α, which must stay under [`eulerian_limit`].
    pub relative_cfl: f64,
    /// How much that CFL number changes over the step, about Δt² · acceleration / Δx: the source of the time error.
    pub cfl_change: f64,
    /// The smallest det J of any cell during the step. Zero where cells are overstretched or not finite.
    pub min_area: f64,
}

impl Survey {
    pub fn worst(self, other: Self) -> Self {
        Self {
            relative_cfl: self.relative_cfl.max(other.relative_cfl),
            cfl_change: self.cfl_change.max(other.cfl_change),
            min_area: self.min_area.min(other.min_area),
        }
    }
}

/// The longest upstream side, in cells. Beyond it, a shorter step is both cheaper and more accurate.
pub(super) const MAX_SIDE_LENGTH: f64 = 64.0;

/// Cell indices are 32-bit integers, so no foot may lie further away than this many cells.
pub(super) const MAX_DISPLACEMENT: f64 = 1e9;

impl Method {
    /// Whether Runge–Kutta stages follow the remap. Without them, the test functions are traced instead.
    pub(super) fn has_stages(self) -> bool {
        match self {
            Self::Rkdg | Self::Eldg { .. } => true,
            Self::Sldg { .. } => false,
        }
    }

    /// Only ELDG's stages tell one path to a foot from another.
    pub fn path(self) -> Path {
        match self {
            Self::Eldg { path, .. } => path,
            Self::Rkdg => Path::Tangent,
            Self::Sldg { .. } => Path::Chord,
        }
    }

    pub fn check(self, min_area: f64) -> Result<(), Tangled> {
        // ELDG's stages divide by det J, so a nearly flat cell is as bad for them as a folded one.
        let min = if self.has_stages() { 0.05 } else { 1e-6 };
        if min_area > min { Ok(()) } else { Err(Tangled) }
    }

    /// Combines the relative CFL numbers at the `SURVEY_TIMES` into one.
    pub(super) fn survey(self, degree: usize, cfls: [f64; 3], min_area: f64) -> Survey {
        let [min, max] = [f64::min, f64::max].map(|pick| pick(pick(cfls[0], cfls[1]), cfls[2]));
        let change = max - min;
        // On a tangent path the relative velocity falls linearly to zero, so half of it counts. Euler's method sees
        // only its start. On a chord it is half the size and changes sign, and the stages then allow two thirds of the
        // tangent's limit.
        let (relative_cfl, cfl_change) = match self {
            Self::Sldg { .. } => (0.0, 2.0 * change),
            Self::Rkdg | Self::Eldg { .. } if degree == 0 => (max, change),
            Self::Eldg { path: Path::Curved, .. } => (max, change),
            Self::Eldg { path: Path::Chord, .. } => (min + 1.5 * change, 2.0 * change),
            Self::Rkdg | Self::Eldg { path: Path::Tangent, .. } => (min + 0.5 * change, change),
        };
        Survey { relative_cfl, cfl_change, min_area }
    }
}
