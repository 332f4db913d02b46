//! The projection of a solution back onto the grid, from a mesh that has moved along a periodic direction.

use eldg_mesh::Table;
use eldg_mesh::element::{gauss, legendre};

use super::element::{Cells, Matrix};
use super::problem::Problem;

/// Writes to `to` the solution of `from`, whose cells lie `distance` cells further along `axis`.
pub(super) fn shift(
    problem: &Problem,
    modes: &[[usize; 2]],
    axis: usize,
    distance: f64,
    from: &Table,
    to: &mut Table,
) {
    let (part, cells) = (distance - distance.floor(), problem.grid.axis(axis).cells);
    let whole = distance.floor().rem_euclid(cells as f64) as usize;
    // The piece of a moved cell from `low` to `high` covers its grid cell at ξ + `offset`.
    let overlap = |low: f64, high: f64, offset: f64| {
        Matrix::new(modes, modes, |new, old| {
            let term = |&(node, weight): &(f64, f64)| {
                let xi = low.midpoint(high) + node * (high - low);
                weight * (high - low) * legendre(old[axis], xi) * legendre(new[axis], xi + offset)
            };
            if new[1 - axis] == old[1 - axis] { gauss(4).iter().map(term).sum() } else { 0.0 }
        })
    };
    let pieces = [overlap(-0.5, 0.5 - part, part), overlap(0.5 - part, 0.5, part - 1.0)];
    let (columns, count) = (problem.grid.x.cells, problem.padded());
    let mut values = vec![0.0; modes.len() * count];
    for j in 0..problem.grid.y.cells {
        let mut row = to.row_mut(j);
        (0..problem.count() * modes.len()).for_each(|line| row.line(line).fill(0.0));
        for (piece, back) in pieces.iter().zip([whole, (whole + 1) % cells]) {
            let (source, back) = if axis == 0 { (j, back) } else { ((j + cells - back) % cells, 0) };
            for field in 0..problem.count() {
                piece.evaluate(from.row(source), Cells { field, first: 0, count }, &mut values);
                for (m, values) in values.chunks(count).enumerate() {
                    let (wrapped, moved) = row.line(field * modes.len() + m)[..columns].split_at_mut(back);
                    moved.iter_mut().zip(values).for_each(|(sum, value)| *sum += value);
                    wrapped.iter_mut().zip(&values[columns - back..]).for_each(|(sum, value)| *sum += value);
                }
            }
        }
    }
}
