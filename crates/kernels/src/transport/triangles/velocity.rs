//! A velocity that is a polynomial in each triangle, continued beyond the mesh.

use std::iter::zip;
use std::sync::Arc;

use eldg_mesh::element::triangle::Polynomial;
use eldg_mesh::element::{mode, mode_count};
use eldg_mesh::lanes::with_degree;
use eldg_mesh::triangulation::Point;
use eldg_mesh::triangulation::plane::{distance, dot, minus, moved};
use eldg_mesh::{Axis, Buckets, Field, Triangles};

use super::monomials::monomials;
use crate::transport::Batch;

#[derive(Clone)]
pub struct Polynomials {
    triangles: Arc<Triangles>,
    buckets: Arc<Buckets>,
    degree: usize,
    /// The monomial coefficients of each cell in turn, for both components. Copies of a run share them.
    terms: Arc<[Point]>,
}

impl Polynomials {
    pub(crate) fn new(triangles: &Arc<Triangles>, components: &[Field]) -> Self {
        let (buckets, terms) = (Arc::new(Buckets::new(triangles)), paired_terms(components));
        Self { triangles: triangles.clone(), buckets, degree: components[0].degree, terms }
    }

    pub(crate) fn of(&self, components: &[Field]) -> Self {
        Self { terms: paired_terms(components), ..self.clone() }
    }

    pub(crate) fn evaluate(&self, axes: &[Axis; 2], Batch { x, y, a, b, .. }: Batch) {
        for (axis, places) in zip(axes, [&mut *x, &mut *y]) {
            let (low, spacing) = (axis.low, axis.spacing());
            places.iter_mut().for_each(|place| *place = low + *place * spacing);
        }
        let (points, results) = (
            zip(x.chunks(Buckets::BATCH), y.chunks(Buckets::BATCH)),
            zip(a.chunks_mut(Buckets::BATCH), b.chunks_mut(Buckets::BATCH)),
        );
        let mut found = [(None, [0.0; 2]); Buckets::BATCH];
        for ((x, y), (a, b)) in zip(points, results) {
            self.buckets.locate(&self.triangles, x, y, &mut found);
            with_degree!(self.degree, |N| {
                for (n, &(cell, place)) in found[..x.len()].iter().enumerate() {
                    [a[n], b[n]] = match cell {
                        Some(cell) => horner::<N>(&self.terms[cell as usize * mode_count(N)..], place),
                        None => self.beyond([x[n], y[n]]),
                    };
                }
            });
        }
    }

    /// The nearest cell's polynomials reach as far as a sliver can. From there the velocity along the boundary stays
    /// as it is, and that across it changes so that there is no divergence.
    #[inline(never)]
    fn beyond(&self, point: Point) -> Point {
        let (edge, nearest) = self.triangles.nearest_boundary_edge(point);
        let cell = self.triangles.cell_edge(edge).cell;
        let (frame, away) = (&self.triangles.frames[cell], distance(nearest, point));
        let (normal, reach) =
            (minus(point, nearest).map(|part| part / away), away.min(frame.diameter() / 4.0));
        let (place, along) = (frame.place(moved(nearest, normal, reach)), [-normal[1], normal[0]]);
        let terms = self.terms[cell * mode_count(self.degree + 1)..].iter();
        let parts = [0, 1].map(|c| Polynomial::of_terms(terms.clone().map(|term| term[c]), self.degree));
        let velocity = parts.map(|part| part.at(place));
        if reach == away {
            return velocity;
        }
        let stretching = dot(along, parts.map(|part| dot(along, frame.gradient(part.slopes(place)))));
        moved(velocity, normal, (reach - away) * stretching)
    }
}

fn paired_terms(components: &[Field]) -> Arc<[Point]> {
    let [a, b] = [0, 1].map(|c| monomials(&components[c]));
    zip(a, b).map(|(a, b)| [a, b]).collect()
}

/// Both components at a place, for the degree `N` − 1.
#[inline(always)]
fn horner<const N: usize>(terms: &[Point], [xi, eta]: [f64; 2]) -> Point {
    let (terms, mut sum) = (&terms[..mode_count(N)], [0.0; 2]);
    for p in (0..N).rev() {
        let mut in_eta = terms[mode(p, N - 1 - p)];
        for q in (0..N - 1 - p).rev() {
            in_eta = [0, 1].map(|c| in_eta[c] * eta + terms[mode(p, q)][c]);
        }
        sum = [0, 1].map(|c| sum[c] * xi + in_eta[c]);
    }
    sum
}
