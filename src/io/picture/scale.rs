//! Which values the two ends of a colour map stand for.

use super::palette::Palette;

/// The decades that a logarithmic scale spans, down from the largest magnitude.
const DECADES: f64 = 6.0;
/// A field counts as signed when both signs reach this fraction of its largest magnitude. Less is taken to be a
/// density's undershoot, which reaches about 0.2 at a discontinuity.
const SIGNED_FRACTION: f64 = 0.3;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Scale {
    /// The values at the ends of the map, or their logarithms.
    pub(super) ends: [f64; 2],
    pub(super) palette: Palette,
    /// Colour by the logarithm of the magnitude.
    pub(super) log: bool,
}

impl Scale {
    pub(super) fn new([low, high]: [f64; 2], palette: Palette, log: bool) -> Self {
        let largest = low.abs().max(high.abs());
        let largest = if largest > 0.0 { largest } else { 1.0 };
        if log {
            return Self { ends: [largest.log10() - DECADES, largest.log10()], palette, log };
        }
        let signed = high.min(-low) > SIGNED_FRACTION * largest;
        if palette == Palette::Diverging || (palette == Palette::Auto && signed) {
            return Self { ends: [-largest, largest], palette: Palette::Diverging, log };
        }
        let ends = if high - low <= 1e-12 * largest {
            [low - largest, high + largest]
        } else if low < 0.0 && -low <= SIGNED_FRACTION * high {
            [0.0, high]
        } else {
            [low, high]
        };
        Self { ends, palette, log }
    }

    /// Extends the scale down to `low`, for negative values that are not an undershoot.
    pub(super) fn reaching(self, low: f64) -> Self {
        if self.log { self } else { Self { ends: [self.ends[0].min(low), self.ends[1]], ..self } }
    }
}

/// Whether the negative values in a range of samples are more than an undershoot. An undershoot lies within cells, and
/// hardly shows in their means.
pub(super) fn is_truly_negative([low, high]: [f64; 2], min_mean: f64) -> bool {
    low < -0.01 * high.abs() && min_mean < 0.8 * low
}

/// Keeps a range until the field leaves it by a fifth, so that colours mean the same from frame to frame.
pub(super) fn widened(previous: Option<[f64; 2]>, now: [f64; 2]) -> [f64; 2] {
    let previous = previous.unwrap_or(now);
    let margin = 0.2 * (previous[1] - previous[0]);
    [
        if now[0] < previous[0] - margin { now[0] } else { previous[0] },
        if now[1] > previous[1] + margin { now[1] } else { previous[1] },
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_signed_field_diverges_about_zero() {
        let scale = Scale::new([-1.0, 2.0], Palette::Auto, false);
        assert_eq!(scale, Scale { ends: [-2.0, 2.0], palette: Palette::Diverging, log: false });
    }

    #[test]
    fn an_undershoot_does_not_make_a_density_signed() {
        let scale = Scale::new([-0.1, 1.0], Palette::Auto, false);
        assert_eq!(scale, Scale { ends: [0.0, 1.0], palette: Palette::Auto, log: false });
    }

    #[test]
    fn a_constant_field_has_a_scale_of_some_width() {
        for value in [0.0, -3.0, 1e-200] {
            for log in [false, true] {
                let [low, high] = Scale::new([value, value], Palette::Auto, log).ends;
                assert!(low.is_finite() && high.is_finite() && low < high, "{value}: {low} to {high}");
            }
        }
    }

    #[test]
    fn a_range_follows_growth_but_not_ripples_or_decay() {
        assert_eq!(widened(Some([0.0, 1.0]), [-0.05, 1.05]), [0.0, 1.0]);
        assert_eq!(widened(Some([0.0, 1.0]), [0.2, 0.5]), [0.0, 1.0]);
        assert_eq!(widened(Some([0.0, 1.0]), [0.0, 3.0]), [0.0, 3.0]);
    }
}
