//! Norms that the coefficients give at once, so that every step can afford them.
//!
//! All but the mass and the ranges are of the solution less a constant background.

use crate::element::right_value;
use crate::lanes::*;
use crate::mesh::{Field, Mesh, NO_RANGE, joined};
use crate::parallel;

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Norms {
    pub(crate) mass: f64,
    /// ∫ |cell mean|, which is at most the L1 norm.
    pub(super) l1_below: f64,
    /// ∫ (cell's root mean square), which is at least the L1 norm.
    pub(super) l1_above: f64,
    pub(crate) square: f64,
    /// The part of ∫ u² in the modes of the highest degree.
    top_square: f64,
    /// The range of the cell means, and bounds on that of the polynomials.
    pub(crate) mean_range: [f64; 2],
    pub(super) reach: [f64; 2],
}

impl Norms {
    /// `rows` is storage for one result a row.
    pub(crate) fn of(mesh: &Mesh, field: &Field, background: f64, rows: &mut [Norms]) -> Self {
        let height = parallel::band_height(mesh.y.cells, mesh.x.cells);
        parallel::for_each(rows.chunks_mut(height).enumerate(), |(band, rows)| {
            for (j, norms) in (band * height..).zip(rows) {
                *norms = with_lanes!(|simd| Self::of_row(simd, mesh, field, background, j));
            }
        });
        let area = mesh.x.spacing() * mesh.y.spacing();
        let total = |part: fn(&Norms) -> f64| area * rows.iter().map(part).sum::<f64>();
        let hull = |part: fn(&Norms) -> [f64; 2]| rows.iter().map(part).fold(NO_RANGE, joined);
        Self {
            mean_range: hull(|row| row.mean_range),
            reach: hull(|row| row.reach),
            mass: total(|row| row.mass),
            l1_below: total(|row| row.l1_below),
            l1_above: total(|row| row.l1_above),
            square: total(|row| row.square),
            top_square: total(|row| row.top_square),
        }
    }

    pub(crate) fn measure(mesh: &Mesh, field: &Field, background: f64) -> Self {
        Self::of(mesh, field, background, &mut vec![Self::default(); mesh.y.cells])
    }

    /// Whether a step that led here from `before` shows the first signs of an instability: ∫ u² has grown by more than
    /// the equation's `growth` allows, or the highest modes have shot up.
    pub(crate) fn is_suspect_after(&self, before: &Self, growth: f64) -> bool {
        // Compression sharpens a solution by itself, and a jump's highest modes come and go as it crosses a cell.
        let was_smooth = growth == 0.0 && before.top_square < 1e-4 * before.square;
        (self.square / before.square).ln() > growth + 1e-4
            || (was_smooth && self.top_square > 2.0 * before.top_square + 1e-20 * self.square)
    }

    /// The solution's typical wave number, in radians a cell: that of a sine wave whose highest modes weigh as much.
    pub(crate) fn roughness(&self, degree: usize) -> f64 {
        // The highest coefficient of exp(i q ξ) is about qᵏ k! / ((2k)! √(2k + 1)).
        let per_power = f64::sqrt([1.0, 12.0, 720.0, 100_800.0][degree]);
        let share = self.top_square / self.square;
        if degree > 0 && share > 0.0 { (share.sqrt() * per_power).powf(1.0 / degree as f64) } else { 0.0 }
    }

    #[inline(always)]
    fn of_row<S: Simd>(simd: S, mesh: &Mesh, field: &Field, background: f64, j: usize) -> Self {
        let lower_modes = field.modes.iter().filter(|[p, q]| p + q < field.degree).count();
        let [mut mass, mut l1_below, mut l1_above, mut square, mut top_square] = [zero(simd); 5];
        let mut ranges = [[splat(simd, NO_RANGE[0]), splat(simd, NO_RANGE[1])]; 2];
        let mut corners = [0.0; 10];
        corners
            .iter_mut()
            .zip(&field.modes)
            .for_each(|(corner, &[p, q])| *corner = right_value(p) * right_value(q));
        for i in (0..mesh.x.cells).step_by(width(simd)) {
            let widths = if i + width(simd) <= mesh.x.cells {
                load(simd, &mesh.edges[i + 1..], 0) - load(simd, &mesh.edges[i..], 0)
            } else {
                let mut widths = [0.0; WIDEST];
                (i..mesh.x.cells).for_each(|cell| widths[cell - i] = mesh.width(cell));
                load(simd, &widths, 0)
            };
            let cells = field.row(j).at(i);
            let (mean, mut reach) = (cells.load(simd, 0), zero(simd));
            let rest = mean - background;
            let (mut lower, mut top) =
                if lower_modes > 0 { (rest * rest, zero(simd)) } else { (zero(simd), rest * rest) };
            for m in 1..lower_modes {
                lower = cells.load(simd, m).mul_add(cells.load(simd, m), lower);
                reach = cells.load(simd, m).abs().mul_add(corners[m], reach);
            }
            for m in lower_modes.max(1)..field.modes.len() {
                top = cells.load(simd, m).mul_add(cells.load(simd, m), top);
                reach = cells.load(simd, m).abs().mul_add(corners[m], reach);
            }
            let is_cell = widths.simd_gt(0.0);
            for (range, [low, high]) in ranges.iter_mut().zip([[mean, mean], [mean - reach, mean + reach]]) {
                *range = [
                    is_cell.select(smaller(range[0], low), range[0]),
                    is_cell.select(larger(range[1], high), range[1]),
                ];
            }
            mass = mean.mul_add(widths, mass);
            l1_below = rest.abs().mul_add(widths, l1_below);
            l1_above = (lower + top).sqrt().mul_add(widths, l1_above);
            square = (lower + top).mul_add(widths, square);
            top_square = top.mul_add(widths, top_square);
        }
        Self {
            mean_range: [ranges[0][0].reduce_min(), ranges[0][1].reduce_max()],
            reach: [ranges[1][0].reduce_min(), ranges[1][1].reduce_max()],
            mass: mass.reduce_sum(),
            l1_below: l1_below.reduce_sum(),
            l1_above: l1_above.reduce_sum(),
            square: square.reduce_sum(),
            top_square: top_square.reduce_sum(),
        }
    }
}
