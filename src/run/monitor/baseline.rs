//! Telling an unstable run from a merely under-resolved one, by its norms.
//!
//! Transport never raises the true L1 norm, and the equation bounds the growth of the L2 norm. The mass budget adds
//! what the boundary and the source may have brought. A stable scheme's oscillations can raise the L1 norm a little,
//! but not together with the L2 norm.

use eldg_formula::text::significant;
use eldg_mesh::{Field, Mesh};

use super::{Integrals, Norms};

/// The rounding error of a solution, as a fraction of its background.
const ROUNDING: f64 = 1e-12;
/// The square of a smaller solution may underflow, so its norms say nothing.
const SMALLEST_MEASURABLE: f64 = 1e-140;

/// Only an unstable run raises the L1 norm by this factor.
const BLOWN_UP: f64 = 12.0;

/// The norms that later ones are compared with.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Baseline {
    pub(crate) mass: f64,
    pub(crate) l1: f64,
    /// An upper bound on the L1 norm, and ∫ u². Both are of the solution less the background.
    pub(crate) l1_above: f64,
    pub(crate) square: f64,
    /// A constant that most of the solution is close to, which steps subtract; or zero.
    pub(crate) background: f64,
    /// The range of the initial data.
    pub(crate) range: [f64; 2],
}

impl Baseline {
    pub(crate) fn of(mesh: &Mesh, field: &Field, keeps_constants: bool) -> Self {
        let [spread, magnitude] = mesh.mean_statistics(field);
        // That is, the mean is larger than the standard deviation.
        let has_offset = magnitude > std::f64::consts::SQRT_2 * spread;
        let background = if has_offset && keeps_constants { field.median_mean() } else { 0.0 };
        let Norms { mass, l1_above, square, .. } = Norms::measure(mesh, field, background);
        let Integrals { l1, range, .. } = Integrals::of(mesh, field);
        // About a background the norms may be zero, and rounding must not count as growth.
        let noise = ROUNDING * background.abs();
        Self {
            mass,
            l1,
            l1_above: if background == 0.0 { l1_above.max(l1) } else { l1_above + noise * mesh.area() },
            square: square + noise * noise * mesh.area(),
            background,
            range,
        }
    }

    pub(crate) fn is_valid(&self) -> bool {
        self.mass.is_finite()
            && self.background.abs() < 1e120
            && [self.l1, self.l1_above, self.square].iter().all(|norm| norm.is_finite() && *norm >= 0.0)
    }

    /// The fraction by which ∫ u² exceeds what the true solution could reach, or zero.
    pub(crate) fn excess(&self, now: &Norms, growth: f64) -> f64 {
        (now.square / (self.square * growth.exp()) - 1.0).max(0.0)
    }

    /// [`Self::instability`] for a field of a system. Its norms have no bound, so they count only past the CFL limit.
    pub(crate) fn blow_up(&self, now: &Norms, is_past_limit: bool) -> Option<String> {
        let growth = now.l1_above / self.l1_above;
        match now.square.is_finite() {
            true if !(is_past_limit && growth.is_finite() && growth > BLOWN_UP) => None,
            true => Some(format!("the L1 norm grew {} times", significant(growth, 3))),
            false => Some("the solution is no longer finite".into()),
        }
    }

    /// The evidence that the run is unstable, if any. `growth` bounds the logarithm of the true growth of ∫ u².
    pub(crate) fn instability(&self, now: &Norms, growth: f64) -> Option<String> {
        if !now.square.is_finite() {
            return Some("the solution is no longer finite".into());
        }
        if now.l1_above.max(now.l1_below) < SMALLEST_MEASURABLE {
            return None;
        }
        // The margins are for the overshoots of a stable run at a jump.
        let both_grew = now.l1_above > 1.05 * self.l1_above && self.excess(now, growth) > 0.1;
        // A flow that gathers all the mass into one cell is stable, yet leaves oscillations of a few times the L1 norm.
        let l1_grew = now.l1_below > 2.0 * self.l1_above || now.l1_above > BLOWN_UP * self.l1_above;
        (both_grew || l1_grew).then(|| {
            let growth = significant(now.l1_above / self.l1_above, 3);
            format!("the L1 norm, which the true solution never raises, grew {growth} times")
        })
    }
}
