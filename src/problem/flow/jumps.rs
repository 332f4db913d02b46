//! Jumps of a function that can only be sampled.

use eldg_formula::Interval;

/// A difference within this fraction of its neighbours is a smooth slope, and is not bisected.
const MIN_CONTRAST: f64 = 0.25;
/// A difference that bisection shrinks below this fraction is steep but continuous.
const MIN_REMAINING: f64 = 0.4;

/// Where `function` jumps by more than `noticeable`, given its `values` at evenly spaced points of `range`.
///
/// A jump is a difference unlike its neighbours that persists while its interval is bisected down to `sharpness`. Jumps
/// are located to the last bit, and come in order.
pub(super) fn find_jumps(
    values: &[f64],
    range: Interval,
    noticeable: f64,
    sharpness: f64,
    mut function: impl FnMut(f64) -> f64,
) -> impl Iterator<Item = f64> {
    let last = values.len() - 1;
    let change = move |n: usize| values[n + 1] - values[n];
    (0..last).filter_map(move |n| {
        let contrast = (change(n) - change(n.saturating_sub(1)))
            .abs()
            .max((change(n) - change((n + 1).min(last - 1))).abs());
        if contrast.min(change(n).abs()) <= noticeable || contrast < MIN_CONTRAST * change(n).abs() {
            return None;
        }
        let mut ends =
            [n, n + 1].map(|n| (range.low + (range.high - range.low) * n as f64 / last as f64, values[n]));
        for _ in 0..60 {
            let middle = (ends[0].0 + ends[1].0) / 2.0;
            let value = function(middle);
            let is_early = (value - ends[0].1).abs() > (ends[1].1 - value).abs();
            let is_sharp = ends[1].0 - ends[0].0 < sharpness;
            ends[usize::from(is_early)] = (middle, value);
            if !is_sharp && (ends[1].1 - ends[0].1).abs() < MIN_REMAINING * contrast.min(change(n).abs()) {
                return None;
            }
        }
        Some(ends[1].0)
    })
}
