//! The LDG derivative: h qₚ = ∫ Φ′ φₚ dξ + φₚ(−½) · (the jump of Φ at the cell's left or bottom side).

use eldg_mesh::element::{left_value, mode, right_value, slope_moment};
use eldg_mesh::lanes::*;
use eldg_mesh::{Field, Grid, Row, RowMut};

/// Writes row `j` of `factor` times the potential's derivative in x (`direction` 0) or y (1).
pub(super) fn derivative(
    mesh: &Grid,
    potential: &Field,
    j: usize,
    direction: usize,
    factor: f64,
    result: &mut RowMut,
) {
    let scale = factor / [mesh.x, mesh.y][direction].spacing();
    let (own, before) = (potential.row(j), potential.continued_row(j as isize - direction as isize));
    // The modes that differ only in their degree along the direction form one 1D problem.
    for other in 0..if mesh.dimensions == 1 { 1 } else { potential.degree + 1 } {
        let lines = [0, 1, 2, 3, 4].map(|p| match (mesh.dimensions, direction) {
            (1, _) => p,
            (_, 0) => mode(p, other),
            _ => mode(other, p),
        });
        let problem = Problem { own, before, lines, columns: mesh.x.cells, direction, scale };
        match potential.degree - other {
            4 => with_lanes!(|simd| problem.write::<_, 5>(simd, result)),
            degree => with_degree!(degree, |N| with_lanes!(|simd| problem.write::<_, N>(simd, result))),
        }
    }
}

/// One 1D problem for each cell of a row.
struct Problem<'a> {
    own: Row<'a>,
    /// The row that holds the cells before these.
    before: Row<'a>,
    /// The modes of each degree along the direction.
    lines: [usize; 5],
    columns: usize,
    direction: usize,
    scale: f64,
}

impl Problem<'_> {
    /// The problem has `N` modes.
    #[inline(always)]
    fn write<S: Simd, const N: usize>(&self, simd: S, result: &mut RowMut) {
        let Self { own, before, lines, columns, direction, scale } = *self;
        for i in (0..columns).step_by(width(simd)) {
            let (own, before) = (own.at(i), before.at_signed((i + direction) as isize - 1));
            let mut values = [zero(simd); N];
            let mut jump = zero(simd);
            for r in 0..N {
                values[r] = own.load(simd, lines[r]);
                add_scaled(&mut jump, values[r], left_value(r));
                add_scaled(&mut jump, before.load(simd, lines[r]), -right_value(r));
            }
            for p in 0..N {
                let mut slope = jump * left_value(p);
                for r in 0..N {
                    add_scaled(&mut slope, values[r], slope_moment(p, r));
                }
                result.store(simd, lines[p], i, slope * scale);
            }
        }
    }
}
