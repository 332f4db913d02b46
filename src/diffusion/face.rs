//! Boundary faces at which diffusion holds a value g. With ∂ₙ the outward slope, each adds to the weak form
//!
//! ```text
//! (2σ (u − g) / h − ∂ₙu) v − (u − g) ∂ₙv
//! ```
//!
//! The first bracket is the flux out of the domain.

use super::stencil::{penalty, steepness};
use crate::element::{left_value, right_value};
use crate::mesh::{Field, Mesh, Side};

/// The face that one cell has on a side of the domain.
#[derive(Clone, Copy)]
pub(crate) struct Face {
    pub(crate) side: Side,
    /// The cell's place among those that touch the side.
    pub(crate) along: usize,
    /// The Legendre modes of g along the face.
    pub(crate) value: [f64; 4],
}

/// For each mode along a face, a number that goes with the value there and one that goes with the outward slope.
/// The slope is per cell.
pub(super) type Pairs = [[f64; 4]; 2];

impl Face {
    /// The value and the slope of a field.
    pub(super) fn trace(&self, mesh: &Mesh, field: &Field) -> Pairs {
        let ([i, j], mut trace) = (mesh.cell_beside(self.side, self.along), Pairs::default());
        for m in 0..field.modes.len() {
            let (along, [value, slope]) = self.mode_at_face(field.modes[m]);
            trace[0][along] += value * field.row(j).line(m)[i];
            trace[1][along] += slope * field.row(j).line(m)[i];
        }
        trace
    }

    /// The transpose of [`Self::trace`]: adds multiples of each test function's value and slope to a right side.
    pub(super) fn add_load(&self, mesh: &Mesh, load: &Pairs, field: &mut Field) {
        let [i, j] = mesh.cell_beside(self.side, self.along);
        for m in 0..field.modes.len() {
            let (along, [value, slope]) = self.mode_at_face(field.modes[m]);
            field.row_mut(j).line(m)[i] += value * load[0][along] + slope * load[1][along];
        }
    }

    /// What the face adds to the right side, over a time τ / ν, for a solution with this trace.
    pub(super) fn load(&self, mesh: &Mesh, degree: usize, tau: f64, [value, slope]: Pairs) -> Pairs {
        let thickness = mesh.thickness_beside(self.side) * mesh.axis(self.side.direction).spacing();
        let (scale, mut load) = (tau / thickness.powi(2), Pairs::default());
        for along in 0..=degree {
            let excess = value[along] - self.value[along];
            load[0][along] = scale * (slope[along] - 2.0 * penalty(degree) * excess);
            load[1][along] = scale * excess;
        }
        load
    }

    /// The mass that a load brings in.
    pub(super) fn mass(&self, mesh: &Mesh, load: &Pairs) -> f64 {
        load[0][0] * mesh.thickness_beside(self.side) * mesh.x.spacing() * mesh.y.spacing()
    }

    /// A mode's degree along the face, and its value and slope there.
    fn mode_at_face(&self, degrees: [usize; 2]) -> (usize, [f64; 2]) {
        let (across, along) = (degrees[self.side.direction], degrees[1 - self.side.direction]);
        let value = if self.side.is_high { right_value(across) } else { left_value(across) };
        (along, [value, value * steepness(across)])
    }
}
