//! Detects when a nonlinear source changes the solution too fast for an implicit step.
//!
//! The later stages extrapolate from the first. That is sound, however stiff the source, while ∂s/∂u stays about the
//! same. Otherwise they can carry the solution past zero, or to another root of the source. Two half steps may do the
//! same, so the error estimate can miss it.

use eldg_mesh::{NO_RANGE, State, joined};

use crate::discretisation::{Padding, Reaction};

/// The largest change of τ ∂s/∂u in a stage, relative to 1 + τ |∂s/∂u|, at which extrapolation is trusted.
const MAX_CHANGE: f64 = 0.25;
/// A cell counts only if its mean changes by this fraction of the solution's range, or of the largest change. Far tails
/// then do not shorten the step.
const NOTICEABLE: f64 = 0.01;

/// For the reaction's last stage, which went from `from` to `to`.
pub(super) fn is_transient(padding: &Padding, reaction: &Reaction, from: &State, to: &State) -> bool {
    reaction.fields().iter().enumerate().any(|(place, &n)| {
        let (mut range, mut largest_move, mut largest_transient_move) = (NO_RANGE, 0.0_f64, 0.0_f64);
        for j in padding.inside(1) {
            let (means, slopes) =
                ([from, to].map(|state| state[n].row(j).line(0)), reaction.slopes(place, j));
            for i in padding.inside_row(j) {
                let ([before, after], moved) =
                    (slopes.map(|slopes| slopes[i]), (means[1][i] - means[0][i]).abs());
                (range, largest_move) = (joined(range, [means[1][i]; 2]), largest_move.max(moved));
                if (after - before).abs() > MAX_CHANGE * (1.0 + before.abs().min(after.abs())) {
                    largest_transient_move = largest_transient_move.max(moved);
                }
            }
        }
        largest_transient_move > NOTICEABLE * largest_move.max(range[1] - range[0])
    })
}
