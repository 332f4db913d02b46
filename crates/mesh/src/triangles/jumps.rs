//! An explicit step of the interior penalty, which shrinks the jumps between triangles.

use std::iter::zip;

use super::{CellEdge, Triangles};
use crate::Field;
use crate::element::gauss;
use crate::element::triangle::{modes_at, on_edge};

impl Triangles {
    /// It conserves the sum of the cells' means times their areas.
    pub(super) fn relax_jumps(&self, field: &mut Field, amounts: &[f64]) {
        let (degree, modes, rule) = (field.degree, field.modes.len(), gauss(field.degree + 1));
        let traces = [0, 1, 2].map(|edge| {
            rule.iter().map(|&(node, _)| modes_at(degree, on_edge(edge, node + 0.5))).collect::<Vec<_>>()
        });
        let (before, mut after) = (field.coefficients(), field.coefficients());
        for sides in self.interior_edges() {
            let [one, other] = sides.map(|side| side.cell);
            // A polynomial's mean square on an edge is at most `modes` times that in the cell, which has three edges.
            let area = (self.areas[one].recip() + self.areas[other].recip()).recip();
            let scale = amounts[one].max(amounts[other]) * area / (3 * modes) as f64;
            for (point, &(_, weight)) in rule.iter().enumerate() {
                let ends = [(sides[0], point), (sides[1], degree - point)];
                let [own, beyond] = ends.map(|(CellEdge { cell, edge }, point)| {
                    zip(&before[cell * modes..][..modes], &traces[edge][point])
                        .map(|(u, phi)| u * phi)
                        .sum::<f64>()
                });
                for ((CellEdge { cell, edge }, point), jump) in zip(ends, [beyond - own, own - beyond]) {
                    let change = scale * weight * jump / self.areas[cell];
                    zip(&mut after[cell * modes..][..modes], &traces[edge][point])
                        .for_each(|(u, phi)| *u += change * phi);
                }
            }
        }
        field.set_coefficients(&after);
    }
}
