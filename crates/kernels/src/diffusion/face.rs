//! The boundary faces of diffusion, with the data g. With ∂ₙ the outward derivative, a Dirichlet face adds to the weak
//! form ν times
//!
//! ```text
//! (2σ (u − g) / h − ∂ₙu) v − (u − g) ∂ₙv
//! ```
//!
//! The first bracket is the flux out of the domain.

use eldg_mesh::element::{left_value, right_value};
use eldg_mesh::{Field, Grid, Side};

use super::stencil::{penalty, steepness};

/// The face that one cell has on a side of the domain.
#[derive(Clone, Copy)]
pub struct Face {
    pub side: Side,
    /// The cell's place among those that touch the side.
    pub along: usize,
    pub condition: Condition,
    /// The Legendre modes of g along the face.
    pub given: [f64; 4],
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Condition {
    /// u = g
    Dirichlet,
    /// The flux into the domain is g − `transfer` · u, where `transfer` is not negative.
    Robin { transfer: f64 },
}

impl Condition {
    pub const CLOSED: Self = Self::Robin { transfer: 0.0 };
}

/// For each mode along a face, a number that goes with the value, and one that goes with the outward derivative in ξ.
pub(super) type Pairs = [[f64; 4]; 2];

impl Face {
    /// The same face with g = 0.
    pub fn without_data(self) -> Self {
        Self { given: [0.0; 4], ..self }
    }

    /// The same face for u − `constant`.
    pub(super) fn minus(mut self, constant: f64) -> Self {
        self.given[0] -= match self.condition {
            Condition::Dirichlet => constant,
            Condition::Robin { transfer } => transfer * constant,
        };
        self
    }

    /// A field's value and outward derivative on the face.
    pub(super) fn trace(&self, mesh: &Grid, field: &Field) -> Pairs {
        let ([i, j], mut trace) = (mesh.cell_beside(self.side, self.along), Pairs::default());
        for m in 0..field.modes.len() {
            let (along, [value, slope]) = self.mode_at_face(field.modes[m]);
            trace[0][along] += value * field.row(j).line(m)[i];
            trace[1][along] += slope * field.row(j).line(m)[i];
        }
        trace
    }

    /// The transpose of [`Self::trace`]: adds multiples of each test function's value and slope to a right-hand side.
    pub(super) fn add_load(&self, mesh: &Grid, load: &Pairs, field: &mut Field) {
        let [i, j] = mesh.cell_beside(self.side, self.along);
        for m in 0..field.modes.len() {
            let (along, [value, slope]) = self.mode_at_face(field.modes[m]);
            field.row_mut(j).line(m)[i] += value * load[0][along] + slope * load[1][along];
        }
    }

    /// What the face adds to the right-hand side in a time τ, for a solution with this trace and ν in each direction.
    pub(super) fn load(&self, mesh: &Grid, degree: usize, tau: f64, nu: [f64; 2], trace: Pairs) -> Pairs {
        let ([value, slope], thickness) = (trace, mesh.axis(self.side.direction).spacing());
        let (scale, mut load) = (tau * nu[self.side.direction] / thickness.powi(2), Pairs::default());
        for along in 0..=degree {
            let excess = value[along] - self.given[along];
            [load[0][along], load[1][along]] = match self.condition {
                Condition::Dirichlet => {
                    [scale * (slope[along] - 2.0 * penalty(degree) * excess), scale * excess]
                }
                Condition::Robin { transfer } => {
                    [tau / thickness * (self.given[along] - transfer * value[along]), 0.0]
                }
            };
        }
        load
    }

    /// The mass that a load brings in.
    pub(super) fn mass(&self, mesh: &Grid, load: &Pairs) -> f64 {
        load[0][0] * mesh.x.spacing() * mesh.y.spacing()
    }

    /// A mode's degree along the face, and its value and slope there.
    fn mode_at_face(&self, degrees: [usize; 2]) -> (usize, [f64; 2]) {
        let (across, along) = (degrees[self.side.direction], degrees[1 - self.side.direction]);
        let value = if self.side.is_high { right_value(across) } else { left_value(across) };
        (along, [value, value * steepness(across)])
    }
}

/// The sides whose faces are all Dirichlet, as `[direction][low or high]`.
pub(super) fn dirichlet_sides(mesh: &Grid, faces: &[Face]) -> [[bool; 2]; 2] {
    let is_dirichlet = |side: Side| {
        let dirichlet =
            faces.iter().filter(|face| face.side == side && face.condition == Condition::Dirichlet);
        dirichlet.count() == mesh.cells_along(side)
    };
    [0, 1].map(|direction| [false, true].map(|is_high| is_dirichlet(Side { direction, is_high })))
}
