//! The finite-volume schemes of a first course, which keep one mean a cell. Each is written for a line of cells.

mod faces;
mod limited;
mod line;
mod semi_lagrangian;
mod weno;

pub use faces::{Flux, godunov};
pub use line::{Line, Outside, Work};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Textbook {
    Upwind,
    /// Forward in time and centred in space.
    Ftcs,
    LaxFriedrichs,
    LaxWendroff,
    BeamWarming,
    Minmod,
    MonotonisedCentral,
    Superbee,
    VanLeer,
    Weno5,
    SemiLagrangian,
}

impl Textbook {
    /// In 1D, on smooth data, at a fixed CFL number.
    pub fn order(self) -> f64 {
        match self {
            Self::Upwind | Self::Ftcs | Self::LaxFriedrichs => 1.0,
            Self::LaxWendroff
            | Self::Minmod
            | Self::MonotonisedCentral
            | Self::Superbee
            | Self::BeamWarming
            | Self::VanLeer => 2.0,
            Self::Weno5 | Self::SemiLagrangian => 3.0,
        }
    }

    /// The most cells that a stable step may cross in either direction.
    pub fn stable_cfl(self) -> f64 {
        match self {
            Self::Ftcs => 0.0,
            Self::BeamWarming => 2.0,
            Self::Weno5 => 1.43,
            Self::SemiLagrangian => f64::INFINITY,
            Self::Upwind
            | Self::LaxWendroff
            | Self::Minmod
            | Self::MonotonisedCentral
            | Self::Superbee
            | Self::LaxFriedrichs
            | Self::VanLeer => 1.0,
        }
    }

    /// The CFL number that `auto` takes: the usual choice, near which the scheme is at its best.
    pub fn automatic_cfl(self) -> f64 {
        match self {
            Self::Ftcs => 0.1,
            Self::Weno5 => 0.5,
            Self::SemiLagrangian => f64::INFINITY,
            Self::Upwind
            | Self::LaxWendroff
            | Self::Minmod
            | Self::MonotonisedCentral
            | Self::Superbee
            | Self::LaxFriedrichs
            | Self::VanLeer
            | Self::BeamWarming => 0.9,
        }
    }

    /// Such a scheme steepens waves, so its norms may grow although it is stable.
    pub fn is_flux_limited(self) -> bool {
        matches!(self, Self::Minmod | Self::MonotonisedCentral | Self::Superbee | Self::VanLeer)
    }

    /// Takes a step of the means, and gives the mass that came in at each end, in units of a cell.
    pub fn advance(self, line: &Line, means: &mut [f64], work: &mut Work) -> [f64; 2] {
        work.passed.resize(means.len() + 1, 0.0);
        match self {
            Self::Upwind => limited::pass_upwind(line, means, work),
            Self::LaxWendroff => limited::pass(line, means, work, |_, own| own),
            Self::Ftcs => limited::pass_centred(line, means, work, 0.0),
            Self::LaxFriedrichs => limited::pass_centred(line, means, work, 0.5),
            Self::BeamWarming => limited::pass(line, means, work, |upwind, _| upwind),
            Self::VanLeer => limited::pass(line, means, work, limited::van_leer),
            Self::Minmod => limited::pass(line, means, work, limited::minmod),
            Self::MonotonisedCentral => limited::pass(line, means, work, limited::monotonised_central),
            Self::Superbee => limited::pass(line, means, work, limited::superbee),
            Self::Weno5 => weno::pass(line, means, work),
            Self::SemiLagrangian => semi_lagrangian::pass(line, means, work),
        }
        line.exchange(&mut work.passed, means)
    }
}
