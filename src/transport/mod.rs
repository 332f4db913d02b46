//! One step of u_t + ∇·(a u) = 0 for a known velocity a.
//!
//! 1. Each vertex gets a foot at tⁿ, and moves from it in a straight line during the step.
//! 2. The *remap* takes the moments Uₚ = ∫ uⁿ ψₚ over each upstream cell.
//! 3. Runge–Kutta *stages* carry what the mesh's motion leaves over, the flux (a − α) u.
//!
//! RKDG is step 3 on a mesh at rest. SLDG is steps 1 and 2, with traced test functions.

mod limiter;
mod line;
mod plane;
mod runge_kutta;
mod symmetric;
mod trace;
mod velocity;

pub(crate) use limiter::limit;
pub(crate) use runge_kutta::eulerian_limit;
pub(crate) use velocity::{Batch, Points, Velocity};

use crate::mesh::{Field, Mesh};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Method {
    Rkdg,
    /// Vertices move at `follow` times the velocity at tⁿ⁺¹ (ST1), or its mean along their paths (`traced`, ST2).
    Eldg {
        traced: bool,
        follow: f64,
    },
    /// `curved` upstream cells have quadratic sides.
    Sldg {
        curved: bool,
    },
}

/// What one step transports by, and when.
#[derive(Clone, Copy)]
pub(crate) struct Step<'a> {
    pub(crate) velocity: &'a dyn Velocity,
    /// What ELDG's vertices follow in place of the velocity.
    pub(crate) mesh_velocity: Option<&'a dyn Velocity>,
    pub(crate) time: f64,
    /// Negative to run backwards.
    pub(crate) size: f64,
}

/// The upstream cells fold over, collapse or stretch beyond use: the step must be shorter.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Tangled;

/// How hard a step would be.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Survey {
    /// The CFL number of the leftover velocity a − α, to be held under [`eulerian_limit`].
    pub(crate) gap: f64,
    /// How much that CFL number changes over the step, about Δt² · acceleration / Δx: the source of the time error.
    pub(crate) bend: f64,
    /// The smallest det J of any cell during the step. Zero where cells are overstretched or not finite.
    pub(crate) least_area: f64,
}

/// Beyond this many cells for one upstream side, a shorter step is both cheaper and more accurate.
const LONGEST_SIDE: f64 = 64.0;

/// The shares of the step at which the gap is surveyed.
const SURVEY_TIMES: [f64; 3] = [0.0, 0.5, 1.0];

impl Method {
    fn check(self, least_area: f64) -> Result<(), Tangled> {
        // ELDG's stages divide by det J, so a nearly flat cell is as bad for them as a folded one.
        let least = if matches!(self, Self::Sldg { .. }) { 1e-6 } else { 0.05 };
        if least_area > least { Ok(()) } else { Err(Tangled) }
    }

    /// Sums up the gap's CFL numbers at the `SURVEY_TIMES`.
    fn survey(self, degree: usize, gaps: [f64; 3], least_area: f64) -> Survey {
        let [least, most] = [f64::min, f64::max].map(|pick| pick(pick(gaps[0], gaps[1]), gaps[2]));
        let change = most - least;
        // ST1's gap falls linearly to zero, so half of it counts, unless Euler's method sees only its start.
        // A traced mesh's is half the size and changes sign; the stages then allow two thirds of ST1's limit.
        let (gap, bend) = match self {
            Self::Sldg { .. } => (0.0, 2.0 * change),
            _ if degree == 0 => (most, change),
            Self::Eldg { traced: true, .. } => (least + 1.5 * change, 2.0 * change),
            _ => (least + 0.5 * change, change),
        };
        Survey { gap, bend, least_area }
    }
}

/// The feet of a step's vertices.
#[derive(Clone)]
pub(crate) enum Upstream {
    Line(line::Upstream),
    Plane(plane::Upstream),
}

impl Upstream {
    pub(crate) fn new(mesh: &Mesh, degree: usize, method: Method) -> Self {
        match mesh.dimensions {
            1 => Self::Line(line::Upstream::new(mesh, degree, method)),
            _ => Self::Plane(plane::Upstream::new(mesh, degree, method)),
        }
    }

    /// Finds the feet, and says whether a step could use them.
    pub(crate) fn trace(&mut self, mesh: &Mesh, step: &Step) -> Result<(), Tangled> {
        match self {
            Self::Line(upstream) => upstream.trace(mesh, step),
            Self::Plane(upstream) => upstream.trace(mesh, step),
        }
    }

    pub(crate) fn survey(&mut self, mesh: &Mesh, step: &Step) -> Survey {
        match self {
            Self::Line(upstream) => upstream.survey(mesh, step),
            Self::Plane(upstream) => upstream.survey(mesh, step),
        }
    }

    /// The foot of vertex `(i, j)` less the vertex, in grid units.
    #[cfg(any(target_arch = "wasm32", test))]
    pub(crate) fn displacement(&self, i: usize, j: usize) -> [f64; 2] {
        match self {
            Self::Line(upstream) => [upstream.displacement[i], 0.0],
            Self::Plane(upstream) => [0, 1].map(|line| upstream.displacement.row(j).line(line)[i]),
        }
    }
}

/// A scheme with the storage that its steps need, so that they allocate nothing.
#[derive(Clone)]
pub(crate) struct Transport {
    pub(crate) upstream: Upstream,
    work: Work,
}

#[derive(Clone)]
enum Work {
    Line(Box<line::Work>),
    Plane(Box<plane::Work>),
}

impl Transport {
    pub(crate) fn new(mesh: &Mesh, degree: usize, method: Method) -> Self {
        let work = match mesh.dimensions {
            1 => Work::Line(Box::new(line::Work::new(mesh, degree, method))),
            _ => Work::Plane(Box::new(plane::Work::new(mesh, degree, method))),
        };
        Self { upstream: Upstream::new(mesh, degree, method), work }
    }

    pub(crate) fn advance(
        &mut self,
        mesh: &Mesh,
        step: &Step,
        from: &Field,
        to: &mut Field,
    ) -> Result<(), Tangled> {
        self.upstream.trace(mesh, step)?;
        match (&self.upstream, &mut self.work) {
            (Upstream::Line(upstream), Work::Line(work)) => work.advance(mesh, upstream, step, from, to),
            (Upstream::Plane(upstream), Work::Plane(work)) => work.advance(mesh, upstream, step, from, to),
            _ => unreachable!("both were made for one mesh"),
        }
    }
}
