//! Norms that come straight from the coefficients, and so are cheap enough for every step.
//!
//! All but the mass are of the solution less a constant background.

use eldg_mesh::lanes::*;
use eldg_mesh::{Field, Mesh, parallel};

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
}

impl Norms {
    /// `rows` is storage for one result a row.
    pub(crate) fn of(mesh: &Mesh, field: &Field, background: f64, rows: &mut [Norms]) -> Self {
        let height = parallel::band_height(field.layout.rows, field.layout.columns);
        parallel::for_each(rows.chunks_mut(height).enumerate(), |(band, rows)| {
            for (j, norms) in (band * height..).zip(rows) {
                let areas = mesh.cell_areas(j);
                *norms = with_lanes!(|simd| Self::of_row(simd, areas, field, background, j));
            }
        });

        let total = |part: fn(&Norms) -> f64| mesh.area_unit() * rows.iter().map(part).sum::<f64>();
        Self {
            mass: total(|row| row.mass) + mesh.sliver_mass(field),
            l1_below: total(|row| row.l1_below),
            l1_above: total(|row| row.l1_above),
            square: total(|row| row.square),
            top_square: total(|row| row.top_square),
        }
    }

    pub(crate) fn measure(mesh: &Mesh, field: &Field, background: f64) -> Self {
        Self::of(mesh, field, background, &mut vec![Self::default(); field.layout.rows])
    }

    /// The solution's typical wave number, in radians a cell. It is that of a sine wave with the same fraction of ∫ u²
    /// in its highest modes.
    pub(crate) fn wave_number(&self, degree: usize) -> f64 {
        // The highest coefficient of exp(i q ξ) is about qᵏ k! / ((2k)! √(2k + 1)).
        let per_power = f64::sqrt([1.0, 12.0, 720.0, 100_800.0][degree]);
        let fraction = self.top_square / self.square;
        if degree > 0 && fraction > 0.0 {
            (fraction.sqrt() * per_power).powf(1.0 / degree as f64)
        } else {
            0.0
        }
    }

    #[inline(always)]
    fn of_row<S: Simd>(simd: S, areas: &[f64], field: &Field, background: f64, j: usize) -> Self {
        let first_top = field.modes.iter().filter(|[p, q]| p + q < field.degree).count().max(1);
        let [mut mass, mut l1_below, mut l1_above, mut square, mut top_square] = [zero(simd); 5];
        for i in (0..areas.len()).step_by(width(simd)) {
            let weights = if i + width(simd) <= areas.len() {
                load(simd, &areas[i..], 0)
            } else {
                let mut last = [0.0; WIDEST];
                last[..areas.len() - i].copy_from_slice(&areas[i..]);
                load(simd, &last, 0)
            };
            let cells = field.row(j).at(i);
            let mean = cells.load(simd, 0);
            let rest = mean - background;
            let (mut own_square, mut top) = (rest * rest, zero(simd));
            for m in 1..field.modes.len() {
                let sum = if m < first_top { &mut own_square } else { &mut top };
                *sum = cells.load(simd, m).mul_add(cells.load(simd, m), *sum);
            }
            own_square += top;
            top_square = top.mul_add(weights, top_square);
            mass = mean.mul_add(weights, mass);
            l1_below = rest.abs().mul_add(weights, l1_below);
            l1_above = own_square.sqrt().mul_add(weights, l1_above);
            square = own_square.mul_add(weights, square);
        }
        Self {
            mass: mass.reduce_sum(),
            l1_below: l1_below.reduce_sum(),
            l1_above: l1_above.reduce_sum(),
            square: square.reduce_sum(),
            top_square: top_square.reduce_sum(),
        }
    }
}
