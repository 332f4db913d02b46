//! The state outside a wall: one against which Godunov's flux is zero, whatever the state inside.
//!
//! It is a zero of f with the whole range of the solution on one side, and no change of sign between them. For
//! traffic, f = u (1 − u), that is an empty road behind the low side and a full one beyond the high side. Where
//! there is none, mass piles up at the wall without bound.

use super::flux::{Flux, bisect};

/// A flux below this fraction of its size over the range counts as zero, which allows for rounding in the formula.
const ZERO: f64 = 1e-11;

/// `side` is 0 for the low side and 1 for the high one.
pub(super) fn wall_state(flux: &Flux, side: usize, [low, high]: [f64; 2]) -> Option<f64> {
    /// The flux is sampled only to find its scale, against which a value counts as zero.
    const INTERVALS: u32 = 64;
    let values =
        (0..=INTERVALS).map(|n| flux.raw_value(low + (high - low) * (f64::from(n) / f64::from(INTERVALS))));
    let [min, max] = values.fold([0.0_f64; 2], |[min, max], f| [min.min(f), max.max(f)]);
    let zero = ZERO * (max - min);
    let sign = match (max > zero, min < -zero) {
        (true, true) => return None,
        (false, true) => -1.0,
        (_, false) => 1.0,
    };
    // A flux that runs into the wall must be stopped by a fuller state, and one that runs away by an emptier one.
    let direction = [-sign, sign][side];
    let start = if direction > 0.0 { high } else { low };
    if flux.raw_value(start).abs() <= zero {
        return Some(start);
    }
    // Walks away from the range in growing strides, to where |f| reaches zero or stops falling.
    let falls = |u: f64| sign * direction * flux.raw_speed(u) < 0.0;
    let (mut near, mut stride) = (start, (high - low).max(start.abs()).max(f64::MIN_POSITIVE) / 64.0);
    for _ in 0..200 {
        let (far, was_falling) = (near + direction * stride, falls(near));
        let goes_on = |u: f64| sign * flux.raw_value(u) > 0.0 && (falls(u) || !was_falling);
        if !goes_on(far) {
            let state = bisect([near, far], &goes_on);
            if flux.raw_value(state).abs() <= zero {
                return Some(state);
            }
        }
        (near, stride) = (far, 1.1 * stride);
    }
    None
}
