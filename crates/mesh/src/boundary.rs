//! The sides of the domain, and what happens at each.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Boundary {
    Periodic,
    /// The boundary value flows in. For diffusion it is Dirichlet where the flow enters, and has no flux elsewhere.
    Open,
    /// The boundary value flows in, and for diffusion the whole side is Dirichlet.
    Fixed,
    /// What flows in continues the solution inside, and diffusion has no flux.
    Outflow,
    /// Nothing crosses, except a flux that is given.
    Wall,
}

impl Boundary {
    pub fn takes_boundary_value(self) -> bool {
        match self {
            Self::Open | Self::Fixed => true,
            Self::Periodic | Self::Outflow | Self::Wall => false,
        }
    }

    pub fn lets_flow_through(self) -> bool {
        match self {
            Self::Open | Self::Fixed | Self::Outflow => true,
            Self::Periodic | Self::Wall => false,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Side {
    /// 0 for the left and right sides, which x crosses, and 1 for the bottom and the top.
    pub direction: usize,
    pub is_high: bool,
}

impl Side {
    pub const NAMES: [&str; 4] = ["left", "right", "bottom", "top"];

    /// In the order of [`Self::NAMES`].
    pub fn all(dimensions: usize) -> impl Iterator<Item = Self> {
        (0..2 * dimensions).map(Self::at)
    }

    /// The inverse of [`Self::index`].
    pub fn at(index: usize) -> Self {
        Self { direction: index / 2, is_high: index % 2 == 1 }
    }

    pub fn index(self) -> usize {
        2 * self.direction + usize::from(self.is_high)
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[self.index()]
    }

    /// The sign of a velocity component that leaves through this side.
    pub fn outward(self) -> f64 {
        if self.is_high { 1.0 } else { -1.0 }
    }

    /// A pair as `[x, y]`, from its entries across this side and along it.
    pub fn orient<T>(self, across: T, along: T) -> [T; 2] {
        if self.direction == 0 { [across, along] } else { [along, across] }
    }
}
