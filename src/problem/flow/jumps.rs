//! Jumps of a function that can only be sampled.

/// Where `function` jumps by more than `noticeable`, given its `values` at evenly spaced points of `range`.
///
/// A jump is a difference unlike its neighbours that persists while its interval is bisected down to `sharpness`. Jumps
/// are located to the last bit, and come in order.
pub(super) fn find_jumps(
    values: &[f64],
    [from, to]: [f64; 2],
    [noticeable, sharpness]: [f64; 2],
    mut function: impl FnMut(f64) -> f64,
) -> impl Iterator<Item = f64> {
    let last = values.len() - 1;
    let change = move |n: usize| values[n + 1] - values[n];
    (0..last).filter_map(move |n| {
        let oddness = (change(n) - change(n.saturating_sub(1)))
            .abs()
            .max((change(n) - change((n + 1).min(last - 1))).abs());
        if oddness.min(change(n).abs()) <= noticeable || oddness < 0.25 * change(n).abs() {
            return None;
        }
        let mut ends = [n, n + 1].map(|n| (from + (to - from) * n as f64 / last as f64, values[n]));
        for _ in 0..60 {
            let middle = (ends[0].0 + ends[1].0) / 2.0;
            let value = function(middle);
            let is_early = (value - ends[0].1).abs() > (ends[1].1 - value).abs();
            let is_sharp = ends[1].0 - ends[0].0 < sharpness;
            ends[usize::from(is_early)] = (middle, value);
            if !is_sharp && (ends[1].1 - ends[0].1).abs() < 0.4 * oddness.min(change(n).abs()) {
                return None;
            }
        }
        Some(ends[1].0)
    })
}
