//! Integrals, norms, derivatives and point values of a field, which depend on the mesh that it is on.

use std::ops::Range;

use crate::Field;

/// Every size is a root mean square over the domain. Averages do not weigh the cells of a graded line by their widths.
pub trait Measures: Sync {
    fn mean(&self, field: &Field) -> f64;

    /// The mean square of the cell means minus a constant.
    fn variance_of_means(&self, field: &Field, about: f64) -> f64;

    /// The mean square of the part of a field in the modes from `first_mode` on.
    fn mean_square(&self, field: &Field, first_mode: usize) -> f64;

    /// The part of ∫ u that is not the sum of each cell's mean times its area.
    fn sliver_mass(&self, _field: &Field) -> f64 {
        0.0
    }

    /// The root mean square of the cell means: about their own mean, and about zero.
    fn mean_statistics(&self, field: &Field) -> [f64; 2] {
        let mean = self.mean(field);
        let spread = self.variance_of_means(field, mean).sqrt();
        [spread, spread.hypot(mean)]
    }

    /// The size of the field minus its cell means.
    fn deviation_within_cells(&self, field: &Field) -> f64 {
        self.mean_square(field, 1).sqrt()
    }

    /// Fills `slope` with the DG derivative in x (`direction` 0) or y (1). On a grid, the field counts as
    /// discontinuous outside the columns or rows `within`.
    fn differentiate(&self, field: &Field, direction: usize, within: Range<usize>, slope: &mut Field);

    /// Shrinks the jumps between cells by an explicit step of an interior penalty. `amounts` has an entry from 0 to 1
    /// for each cell, where 1 is the most that is sure not to overshoot.
    fn relax_jumps(&self, field: &mut Field, amounts: &[f64]);

    /// Estimates the space error and the noise. A field that `is_limited` is noisier, since the limiter acts in some
    /// steps and not in others.
    fn sizes(&self, field: &Field, is_limited: bool) -> Sizes;

    /// The size of the difference between a field and one on a `coarse` mesh. It is exact if each cell of this mesh
    /// lies in one of that.
    fn distance(&self, field: &Field, coarse: &dyn Measures, coarse_field: &Field) -> f64;

    /// The size of a field after smoothing away its oscillations from cell to cell.
    fn smooth_norm(&self, field: &Field) -> f64;

    /// The smallest L2 error of these cells for the longest wave that fits the domain, as a fraction of that wave.
    fn min_error(&self, degree: usize) -> f64;

    /// At every `(x, y)` pair, with `x` running fastest. Outside a rectangle a field is its periodic image or zero,
    /// and outside triangles it is NaN.
    fn values_on_grid(&self, field: &Field, x: &[f64], y: &[f64]) -> Vec<f64>;

    /// At the points `(x[n], y[n])`, which are in the domain or next to it.
    fn values_at(&self, field: &Field, x: &[f64], y: &[f64]) -> Vec<f64>;
}

#[derive(Debug, Clone, Copy)]
pub struct Sizes {
    /// The size of the first mode that the cells lack, which is a lower bound on the space error.
    pub space_error: f64,
    /// About how much one more projection of the field changes its smooth norm.
    pub noise: f64,
}

/// The error of a wave's projection, as a fraction of the wave, for its wave number q in radians a cell.
pub fn wave_error(wave_number: f64, degree: usize) -> f64 {
    // The coefficient of φₙ in exp(i q ξ) is about qⁿ n! / ((2n)! √(2n + 1)).
    let n = degree + 1;
    (n + 1..=2 * n).map(|factor| wave_number / factor as f64).product::<f64>() / ((2 * n + 1) as f64).sqrt()
}
