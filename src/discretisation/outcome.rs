//! What a step reports besides the new solution: its mass budget, or why it failed.

use std::ops::{Deref, DerefMut};

use eldg_kernels::conservation::Fault;
use eldg_kernels::reaction;
use eldg_kernels::transport::Tangled;
use eldg_kernels::undefined::Undefined;
use eldg_mesh::{MAX_FIELDS, Mesh, NO_RANGE, SideAmounts, joined};

use crate::problem::scenario::Cfl;

pub(crate) type Outcome<T = Exchanges> = Result<T, Failure>;

/// One field's mass budget, for a step or since the start of a run, with bounds on what was added to the field.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Exchange {
    /// The mass that came in through the boundary, less what left.
    pub(crate) crossed: f64,
    /// The same for each side. It leaves out flows that add up to zero: that of the background, and on triangles what
    /// both enters and leaves within a step.
    pub(crate) by_side: SideAmounts,
    /// The mass produced by the source, and in the advective form by the divergence.
    pub(crate) produced: f64,
    /// A bound on how far the source, or compressed inflow, raised the solution's root mean square.
    pub(crate) rms_increase: f64,
    /// The range of the boundary values that were used.
    pub(crate) boundary_range: [f64; 2],
    /// The largest |u| that a ghost cell took from the boundary, to enter now or later.
    pub(crate) ghost_peak: f64,
}

impl Exchange {
    pub(crate) const NONE: Self = Self {
        crossed: 0.0,
        by_side: SideAmounts::ZERO,
        produced: 0.0,
        rms_increase: 0.0,
        boundary_range: NO_RANGE,
        ghost_peak: 0.0,
    };

    pub(crate) fn crossing(by_side: SideAmounts) -> Self {
        Self { crossed: by_side.total(), by_side, ..Self::NONE }
    }

    /// In magnitude. Zero if none was used.
    pub(crate) fn largest_boundary_value(&self) -> f64 {
        (-self.boundary_range[0]).max(self.boundary_range[1]).max(self.ghost_peak)
    }

    /// A compressing flow can concentrate its inflow without limit. Adds a bound on the mean of |u| that entered in a
    /// step, given the largest speeds.
    pub(crate) fn add_compressed_inflow(&mut self, domain: &Mesh, [a, b]: [f64; 2], size: f64) {
        let inflow =
            2.0 * (size * (a / domain.x.length() + b / domain.y.length())) * self.largest_boundary_value();
        if inflow > 0.0 {
            self.rms_increase += inflow + self.crossed.abs() / domain.area();
        }
    }

    /// This exchange plus a multiple of another.
    pub(crate) fn plus(mut self, factor: f64, other: &Self) -> Self {
        self.by_side.add(factor, &other.by_side);
        Self {
            by_side: self.by_side,
            crossed: self.crossed + factor * other.crossed,
            produced: self.produced + factor * other.produced,
            rms_increase: self.rms_increase + factor.abs() * other.rms_increase,
            boundary_range: joined(self.boundary_range, other.boundary_range),
            ghost_peak: self.ghost_peak.max(other.ghost_peak),
        }
    }
}

/// One for each field.
#[derive(Clone)]
pub(crate) struct Exchanges([Exchange; MAX_FIELDS]);

impl Exchanges {
    pub(crate) const NONE: Self = Self([Exchange::NONE; MAX_FIELDS]);

    pub(crate) fn of_main(exchange: Exchange) -> Self {
        let mut all = Self::NONE;
        all[0] = exchange;
        all
    }

    pub(crate) fn plus(self, factor: f64, other: &Self) -> Self {
        Self(std::array::from_fn(|n| self[n].clone().plus(factor, &other[n])))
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
    /// The source's Jacobian changes too much within the step (see `time::transient`).
    Transient,
    /// An implicit solve did not converge, for the field with this index.
    Stalled(Solve, usize),
    Undefined(Undefined),
    /// A conservation law's flux has no finite value at this value of u.
    Flux(f64),
    /// A system's state is not physical in the cell at this place. The step may have been past the stability limit.
    Inadmissible {
        place: [f64; 2],
        is_past_limit: bool,
    },
    /// A system's waves became much faster during the step.
    Outrun,
    /// The norms have grown faster than the true solution's can.
    Unstable,
    /// The source has raised the solution so far that its square could overflow.
    Overflow,
}

/// An iteration within an implicit stage.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Solve {
    /// The linear system of the diffusion.
    Diffusion,
    /// Newton's method for the sources at each point.
    Sources,
    /// The fixed-point iteration between the diffusion and the sources or the fluxes through walls.
    Coupling,
}

impl Failure {
    /// Whether the run stops at once, rather than try a shorter step.
    pub(crate) fn is_final(self, cfl: Cfl) -> bool {
        matches!(self, Self::Overflow | Self::Inadmissible { is_past_limit: true, .. })
            || (self == Self::Unstable && cfl != Cfl::Auto)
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
            reaction::Fault::Stalled(field) => Self::Stalled(Solve::Sources, field),
        }
    }
}

impl From<Tangled> for Failure {
    fn from(_: Tangled) -> Self {
        Self::Tangled
    }
}

impl From<Undefined> for Failure {
    fn from(undefined: Undefined) -> Self {
        Self::Undefined(undefined)
    }
}
