//! What a step reports besides the new solution.

use std::ops::{Deref, DerefMut};

use eldg_kernels::conservation::Fault;
use eldg_kernels::diffusion::Stalled;
use eldg_kernels::reaction;
use eldg_kernels::transport::Tangled;
use eldg_kernels::undefined::Undefined;
use eldg_mesh::{MAX_FIELDS, Mesh, NO_RANGE, joined};

use crate::problem::flow::Flow;
use crate::problem::scenario::Cfl;

/// What entered one field's books during a step, or since the start of a run.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Exchange {
    /// The mass that came in through the boundary, less what left.
    pub(crate) crossed: f64,
    /// The mass that the source made, and in the advective form, the flow's spreading.
    pub(crate) produced: f64,
    /// A bound on how far the source, or inflow that gathers, raised the solution's root mean square.
    pub(crate) rms_increase: f64,
    /// The least and the largest boundary value that was used.
    pub(crate) boundary_range: [f64; 2],
    /// The largest |u| that a ghost cell took from the boundary, to enter now or later.
    pub(crate) ghost_peak: f64,
}

impl Exchange {
    pub(crate) const NONE: Self =
        Self { crossed: 0.0, produced: 0.0, rms_increase: 0.0, boundary_range: NO_RANGE, ghost_peak: 0.0 };

    pub(crate) fn crossing(crossed: f64) -> Self {
        Self { crossed, ..Self::NONE }
    }

    /// In magnitude, and zero if there was none.
    pub(crate) fn largest_boundary_value(&self) -> f64 {
        (-self.boundary_range[0]).max(self.boundary_range[1]).max(self.ghost_peak)
    }

    /// A flow that compresses can gather what comes in without end. This bounds the mean of |u| that a step adds so.
    pub(crate) fn add_compressed_inflow(
        &mut self,
        domain: &Mesh,
        &Flow { speeds: [a, b], .. }: &Flow,
        size: f64,
    ) {
        let inflow =
            2.0 * (size * (a / domain.x.length() + b / domain.y.length())) * self.largest_boundary_value();
        if inflow > 0.0 {
            self.rms_increase += inflow + self.crossed.abs() / domain.area();
        }
    }

    /// This exchange, and then a multiple of another.
    pub(crate) fn plus(self, factor: f64, other: Self) -> Self {
        Self {
            crossed: self.crossed + factor * other.crossed,
            produced: self.produced + factor * other.produced,
            rms_increase: self.rms_increase + factor.abs() * other.rms_increase,
            boundary_range: joined(self.boundary_range, other.boundary_range),
            ghost_peak: self.ghost_peak.max(other.ghost_peak),
        }
    }
}

/// One for each field.
#[derive(Clone, Copy)]
pub(crate) struct Exchanges([Exchange; MAX_FIELDS]);

impl Exchanges {
    pub(crate) const NONE: Self = Self([Exchange::NONE; MAX_FIELDS]);

    pub(crate) fn of_main(exchange: Exchange) -> Self {
        Self(std::array::from_fn(|n| if n == 0 { exchange } else { Exchange::NONE }))
    }

    pub(crate) fn plus(self, factor: f64, other: &Self) -> Self {
        Self(std::array::from_fn(|n| self[n].plus(factor, other[n])))
    }
}

impl Deref for Exchanges {
    type Target = [Exchange];

    fn deref(&self) -> &[Exchange] {
        &self.0
    }
}

impl DerefMut for Exchanges {
    fn deref_mut(&mut self) -> &mut [Exchange] {
        &mut self.0
    }
}

/// Why a step must be shorter.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Failure {
    Tangled,
    /// The source makes the solution grow too fast for the step to follow.
    Growth,
    /// The source changes the solution so fast that its own rate changes too much within the step.
    Transient,
    /// An implicit solve did not converge.
    Stalled,
    Undefined(Undefined),
    /// A conservation law's flux has no finite value at this value of u.
    Flux(f64),
    /// The norms have grown as the true solution's cannot.
    Unstable,
    /// The source has raised the solution so far that its square could overflow.
    Overflow,
}

impl Failure {
    /// Whether the run stops at once, rather than try a shorter step.
    pub(crate) fn is_final(self, cfl: Cfl) -> bool {
        self == Self::Overflow || (self == Self::Unstable && cfl != Cfl::Auto)
    }

    /// The fraction of the run below which a step is not worth trying after this failure, if any.
    pub(crate) fn shortest_step(failure: Option<Self>) -> f64 {
        // These two do pass at some length, even where the source jumps in u, but at one too short to use.
        const SHORTEST_USEFUL: f64 = 1e-5;
        const SHORTEST: f64 = 1e-11;
        if matches!(failure, Some(Self::Stalled | Self::Unstable)) { SHORTEST_USEFUL } else { SHORTEST }
    }
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Flux(u) => Self::Flux(u),
            Fault::BoundaryValue(place) => Undefined::at("boundary_value", place).into(),
        }
    }
}

impl From<reaction::Fault> for Failure {
    fn from(fault: reaction::Fault) -> Self {
        match fault {
            reaction::Fault::Undefined(undefined) => undefined.into(),
            reaction::Fault::Growth => Self::Growth,
            reaction::Fault::Stalled => Self::Stalled,
        }
    }
}

impl From<Tangled> for Failure {
    fn from(_: Tangled) -> Self {
        Self::Tangled
    }
}

impl From<Stalled> for Failure {
    fn from(_: Stalled) -> Self {
        Self::Stalled
    }
}

impl From<Undefined> for Failure {
    fn from(undefined: Undefined) -> Self {
        Self::Undefined(undefined)
    }
}
