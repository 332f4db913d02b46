//! Waves that a low-order scheme damps on every mesh that the estimate tries.
//!
//! Refining then changes little, so Richardson extrapolation reports a small error. A DG twin of a higher degree keeps
//! such waves, and shows what is missing.

use eldg_formula::text::describe;
use eldg_mesh::{Patch, Quadrature};

use crate::analysis::view::errors;
use crate::problem::scenario::Effect;
use crate::run::monitor::Norms;
use crate::run::twin;
use crate::{Error, Simulation};

const DEGREE: usize = 2;
/// A smaller distance, as a fraction of the standard deviation, may be the twin's own time error.
const NOTICEABLE: f64 = 0.02;
/// The cells that a warning names would keep a wave to within this fraction of its height.
const ADVISED_ERROR: f64 = 0.25;

/// What one field of a run has lost.
#[derive(Debug, Clone, Copy)]
pub(super) struct Damped {
    /// On the scale of `errors.l2`.
    pub(super) size: f64,
    /// Where it is largest.
    place: [f64; 2],
    /// How many times smaller the cells should be.
    refinement: f64,
}

impl Damped {
    pub(super) fn find(field: usize, run: &Simulation, higher: &Simulation) -> Option<Self> {
        let (own, other) = (run.view_of(field), higher.view_of(field));
        let on_own_cells =
            |patch: &Patch| Ok::<_, Error>(other.mesh.values_at(other.field, &patch.x, &patch.y));
        let mut lost = own.mesh.project(DEGREE, on_own_cells).ok()?;
        let [deviation, kept] = [own.field, &lost].map(|field| own.mesh.mean_statistics(field)[0]);
        // Only lost variance counts. The rest of the distance may be the twin's error, as where the run is exact.
        let size =
            errors::distance(&own, &other)?.l2.min((kept * kept - deviation * deviation).max(0.0).sqrt());
        if size <= NOTICEABLE * kept {
            return None;
        }
        let (layout, mut largest) = (own.mesh.layout(), (0.0, [0; 2]));
        for (j, m) in (0..layout.rows).flat_map(|j| (0..own.field.modes.len()).map(move |m| (j, m))) {
            let mut row = lost.row_mut(j);
            for (i, (lost, own)) in
                row.line(m)[..layout.cells_in_row(j)].iter_mut().zip(own.field.row(j).line(m)).enumerate()
            {
                *lost -= own;
                largest = if lost.abs() > largest.0 { (lost.abs(), [i, j]) } else { largest };
            }
        }
        // A scheme of order p errs by at most about qᵖ⁺¹ / (p + 1)! for each cell that a wave of q radians a cell
        // crosses. Solving for the cells gives the points per wavelength of Kreiss and Oliger (1972).
        let (q, order) =
            (Norms::measure(own.mesh, &lost, 0.0).wave_number(DEGREE), run.scenario().space_order());
        let per_cell = (1..=order as u8 + 1).map(|n| q / f64::from(n)).product::<f64>();
        let refinement = (per_cell * twin::cells_crossed(run) / ADVISED_ERROR).powf(order.recip()).max(4.0);
        Some(Self { size, place: own.mesh.point_in(largest.1, [0.25; 2]), refinement })
    }

    pub(super) fn warning(&self, field: usize, run: &Simulation) -> String {
        let (scenario, mesh) = (run.scenario(), run.view().mesh);
        let data = scenario.formulas().filter(|own| matches!(own.effect, Effect::Initial | Effect::Forcing));
        let mut keys: Vec<_> = data
            .filter(|own| own.field == field && (own.formula.uses_space() || own.formula.uses_time()))
            .map(|own| format!("`{}`", scenario.path_of(&own)))
            .collect();
        keys.truncate(3);
        let origin = if keys.is_empty() { String::new() } else { format!(" from {}", keys.join(" or ")) };
        format!(
            "this scheme has damped short waves{origin}, most of all near {}. Degree 2 would keep them, and so would \
             about {} {}",
            describe(&scenario.model.coordinates()[..mesh.dimensions], &self.place),
            mesh.describe_refined(self.refinement),
            mesh.cell_name(),
        )
    }
}
