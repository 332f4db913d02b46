//! Steady solutions.
//!
//! A step along the characteristics has a steady state that depends a little on its size, so a steady solution cannot
//! simply take longer steps. But a step that has changed nothing would change nothing if it were repeated. So the
//! controller counts such repeats as taken, for as long as no formula changes with time.

use eldg_mesh::Field;

/// A change under this fraction of a field's size is rounding.
const ROUNDING: f64 = 1e-12;

/// Whether a step has left a field as it was. `past_size` is about the largest that it has been.
pub(crate) fn is_unchanged(before: &Field, after: &Field, past_size: f64) -> bool {
    let (size, Field { layout, modes, .. }) = (before.largest_mean(), before);
    let allowed = ROUNDING * size.max(past_size);
    let is_same = |j: usize, m: usize| {
        let mut pairs = before.row(j).line(m)[..layout.cells_in_row(j)].iter().zip(after.row(j).line(m));
        pairs.all(|(before, after)| (after - before).abs() <= allowed)
    };
    // What is left of a field that has decayed may grow back.
    (0..layout.rows).all(|j| (0..modes.len()).all(|m| is_same(j, m)))
        && after.largest_mean() <= (1.0 + ROUNDING) * size
}
