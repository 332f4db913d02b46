//! The mass budget of a field: what has crossed the boundary, and what the source has produced.

use eldg_mesh::Mesh;

use super::{Baseline, Norms};
use crate::discretisation::Exchange;

#[derive(Debug, Clone)]
pub(crate) struct MassBudget {
    /// The sum over the steps since the baseline.
    pub(crate) total: Exchange,
    /// The largest ∫ |cell mean| after any of them.
    pub(crate) largest_l1: f64,
}

impl MassBudget {
    pub(crate) const EMPTY: Self = Self { total: Exchange::NONE, largest_l1: 0.0 };

    /// The budget of a state that was saved without one.
    pub(crate) fn unknown() -> Self {
        Self { total: Exchange { crossed: f64::NAN, ..Exchange::NONE }, ..Self::EMPTY }
    }

    /// Completes an unknown budget, by assuming that all the change of mass so far crossed the boundary.
    pub(crate) fn complete(&mut self, baseline: &Baseline, norms: &Norms) {
        if self.total.crossed.is_nan() {
            self.total.crossed = norms.mass - baseline.mass;
        }
    }

    /// The budget after one more step, which ended with these norms.
    pub(crate) fn after(&self, step: &Exchange, norms: &Norms) -> Self {
        Self { total: self.total.clone().plus(1.0, step), largest_l1: self.largest_l1.max(norms.l1_below) }
    }

    /// The change of mass, divided by the initial ∫ |u|, or by the largest so far if that was zero to rounding. `l1`
    /// is the present ∫ |u|.
    pub(crate) fn drift(&self, baseline: &Baseline, mass: f64, l1: f64) -> f64 {
        let largest = self.largest_l1.max(l1);
        let scale = if baseline.l1 > f64::EPSILON * largest { baseline.l1 } else { largest };
        if scale > 0.0 { (mass - baseline.mass) / scale } else { 0.0 }
    }

    /// The change of mass that the budget does not explain, divided by the largest ∫ |u| so far.
    pub(crate) fn balance(&self, baseline: &Baseline, mass: f64, l1: f64) -> f64 {
        let scale = self.largest_l1.max(baseline.l1).max(l1);
        let unexplained = mass - baseline.mass - self.total.crossed - self.total.produced;
        if scale > 0.0 { unexplained / scale } else { 0.0 }
    }

    /// The baseline, raised by what the source and the boundary may have added. By the maximum principle, the boundary
    /// adds no more than its largest value.
    pub(crate) fn allowed(&self, mesh: &Mesh, baseline: &Baseline) -> Baseline {
        let level = self.total.rms_increase + self.total.largest_boundary_value();
        if level == 0.0 {
            return *baseline;
        }
        let square = (baseline.square.sqrt() + level * mesh.area().sqrt()).powi(2);
        Baseline { l1_above: baseline.l1_above + level * mesh.area(), square, ..*baseline }
    }

    pub(crate) fn is_valid(&self) -> bool {
        let Exchange { produced, rms_increase, .. } = self.total;
        (produced + rms_increase + self.largest_l1).is_finite() && rms_increase.min(self.largest_l1) >= 0.0
    }
}
