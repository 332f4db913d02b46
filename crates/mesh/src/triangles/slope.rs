//! A field's derivative on triangles, of at most the field's own degree.

use crate::element::triangle::{Modal, modes_at, symmetric_rule};
use crate::{Field, Triangles};

impl Triangles {
    /// With the mean of the two values on each edge, and no jump on the boundary.
    pub(crate) fn differentiate(&self, field: &Field, direction: usize, slope: &mut Field) {
        let degree = field.degree;
        let rule: Vec<_> = symmetric_rule(degree)
            .into_iter()
            .map(|[xi, eta, w]| ([xi, eta], w, modes_at(degree, [xi, eta])))
            .collect();
        let polynomials: Vec<_> = (0..self.count()).map(|cell| field.polynomial(cell)).collect();
        let mut slopes = vec![Modal::default(); self.count()];
        let mut add = |cell: usize, amount: f64, modes: &[f64]| {
            slopes[cell].iter_mut().zip(modes).for_each(|(sum, mode)| *sum += amount * mode);
        };
        for (cell, (polynomial, frame)) in polynomials.iter().zip(&self.frames).enumerate() {
            for (place, weight, modes) in &rule {
                add(cell, weight * frame.gradient(polynomial.slopes(*place))[direction], modes);
            }
        }
        for sides in self.interior_edges() {
            let [one, other] = sides.map(|side| side.cell);
            for at in self.edge_rule(sides[0], degree + 1) {
                let beyond = self.frames[other].place(at.point);
                let jump = polynomials[other].at(beyond) - polynomials[one].at(at.place);
                for (cell, place) in [(one, at.place), (other, beyond)] {
                    let amount = at.weight * at.normal[direction] * jump / (2.0 * self.frames[cell].area());
                    add(cell, amount, &modes_at(degree, place));
                }
            }
        }
        slopes.iter().enumerate().for_each(|(cell, modes)| slope.set_cell(cell, modes));
    }
}
