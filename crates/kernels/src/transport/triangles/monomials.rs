//! A field's polynomials in powers of ξ and η.

use eldg_mesh::element::mode_count;
use eldg_mesh::element::triangle::BASIS;
use eldg_mesh::lanes::with_degree;
use eldg_mesh::{Field, parallel};

/// Each cell's monomial coefficients in turn.
pub(super) fn monomials(field: &Field) -> Vec<f64> {
    let (mut all, layout) = (field.coefficients(), field.layout);
    let length = parallel::band_height(layout.rows, layout.columns) * layout.columns * field.modes.len();
    parallel::for_each(all.chunks_mut(length), |band| {
        with_degree!(field.degree, |N| convert::<{ mode_count(N) }>(band))
    });
    all
}

fn convert<const M: usize>(cells: &mut [f64]) {
    let basis = &BASIS[..M];
    for cell in cells.as_chunks_mut::<M>().0 {
        let mut terms = [0.0; M];
        for (coefficient, of_mode) in cell.iter().zip(basis) {
            (0..M).for_each(|m| terms[m] += coefficient * of_mode[m]);
        }
        *cell = terms;
    }
}
