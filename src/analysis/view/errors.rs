//! The distance from the true solution, or from another run.

use std::sync::atomic::{AtomicBool, Ordering};

use eldg_mesh::{Patch, Quadrature};
use serde::Serialize;

use super::truth;
use crate::run::View;

/// Norms of a difference e, sampled at 6 Gauss points a direction in each cell. For a textbook scheme, e is the
/// error of the cell means.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Errors {
    /// ∫ |e| / |Ω|
    pub l1: f64,
    /// √(∫ e² / |Ω|)
    pub l2: f64,
    /// The largest |e|.
    pub linf: f64,
}

/// The errors against the exact formula, the entropy solution or the traced solution, whichever is known.
pub(crate) fn true_errors(view: &View) -> Option<Errors> {
    let by_entropy = || {
        let positions = || view.mesh.map_patches(|patch| patch.x.clone()).concat();
        let truth = truth::entropy_solution(view, positions)?;
        against(view, |patch| truth.at(&patch.x))
    };
    let by_tracing = || {
        let truth = truth::traced(view)?;
        against(view, |patch| truth.at(&patch.x, &patch.y))
    };
    known_errors(view).or_else(by_entropy).or_else(by_tracing)
}

/// The errors against the exact formula, if one is valid now.
pub(super) fn known_errors(view: &View) -> Option<Errors> {
    let (truth, time) = (truth::formula(view)?, view.time());
    against(view, |patch| truth.values(time, &patch.x, &patch.y))
}

/// The norms of the difference from a field on the same domain.
pub(crate) fn distance(view: &View, other: &View) -> Option<Errors> {
    against(view, |patch| other.mesh.values_at(other.field, &patch.x, &patch.y))
}

/// `None` if the reference is not finite everywhere.
fn against(view: &View, truth: impl Fn(&Patch) -> Vec<f64> + Sync) -> Option<Errors> {
    let mesh = view.mesh;
    // Tracing is slow, so once it fails in one patch the others skip it.
    let has_failed = AtomicBool::new(false);
    let patches = mesh.map_patches(|patch| {
        if has_failed.load(Ordering::Relaxed) {
            return [f64::NAN; 3];
        }
        let mut errors = patch.values(view.field);
        let mut truth = truth(patch);
        if view.scenario.textbook().is_some() {
            patch.level(&mut truth);
        }
        errors.iter_mut().zip(truth).for_each(|(value, truth)| *value = (*value - truth).abs());
        let errors = || errors.iter().copied();
        has_failed.fetch_or(errors().any(f64::is_nan), Ordering::Relaxed);
        [patch.integral(errors()), patch.integral(errors().map(|e| e * e)), errors().fold(0.0, f64::max)]
    });
    let [l1, square] = [0, 1].map(|norm| patches.iter().map(|patch| patch[norm]).sum::<f64>() / mesh.area());
    let linf = patches.iter().map(|patch| patch[2]).fold(0.0, f64::max);
    l1.is_finite().then_some(Errors { l1, l2: square.sqrt(), linf })
}
