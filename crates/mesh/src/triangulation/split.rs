//! Uniform refinement: each triangle into four.

use super::assemble::{TaggedEdge, edge_ends};
use super::plane::{area, between, distance_squared, dot, minus, moved, outward};
use super::topology::{Across, Point, Triangulation};

impl Triangulation {
    /// Triangle c becomes 4c to 4c + 3: one at each of its corners in turn, and then the middle one.
    ///
    /// New boundary points lie on the curve that the bulges describe, unless that would fold a triangle.
    pub fn split(&self) -> Self {
        let mut points = self.points.clone();
        let mut middles = vec![[0; 3]; self.triangles.len()];
        let mut triangles = Vec::with_capacity(4 * self.triangles.len());
        for (cell, &triangle) in self.triangles.iter().enumerate() {
            for edge in 0..3 {
                middles[cell][edge] = match self.across[cell][edge] {
                    Across::Cell { cell: other, edge } if (other as usize) < cell => {
                        middles[other as usize][usize::from(edge)]
                    }
                    _ => {
                        let [a, b] = edge_ends(triangle, edge).map(|end| points[end as usize]);
                        points.push(between(a, b, 0.5));
                        points.len() as u32 - 1
                    }
                };
            }
            let ([a, b, c], [ab, bc, ca]) = (triangle, middles[cell]);
            triangles.extend([[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]]);
        }

        let mut boundary = Vec::with_capacity(2 * self.boundary_edges.len());
        for (outer, TaggedEdge { ends, side, bulge }) in self.boundary_edges.iter().zip(self.tagged_edges()) {
            let curve = Quartic { ends: ends.map(|end| points[end as usize]), bulge };
            let cell = outer.cell as usize;
            let middle = middles[cell][usize::from(outer.edge)];
            let on_chord = std::mem::replace(&mut points[middle as usize], curve.at(0.5));
            let is_folded = |child: &[u32; 3]| area(child.map(|corner| points[corner as usize])) <= 0.0;
            if triangles[4 * cell..][..4].iter().any(is_folded) {
                points[middle as usize] = on_chord;
            }
            for (ends, start) in [([ends[0], middle], 0.0), ([middle, ends[1]], 0.5)] {
                let bulge = curve.bulge_of_half(ends.map(|end| points[end as usize]), start);
                boundary.push(TaggedEdge { ends, side, bulge });
            }
        }
        let quarters = Self::connect(points, triangles, &self.sides, &boundary);
        Self { groups: self.groups.split(), ..quarters.expect("quarters fit together as the wholes do") }
    }
}

/// The curve through the ends of an edge and its three bulges.
struct Quartic {
    ends: [Point; 2],
    bulge: [f64; 3],
}

impl Quartic {
    /// The point over this `fraction` of the edge.
    fn at(&self, fraction: f64) -> Point {
        // The height is s(1 − s) times a parabola, here in a variable that is −1, 0 and 1 at the bulges.
        let [left, middle, right] =
            [self.bulge[0] * 16.0 / 3.0, self.bulge[1] * 4.0, self.bulge[2] * 16.0 / 3.0];
        let z = 4.0 * fraction - 2.0;
        let parabola = middle + 0.5 * z * (right - left + z * (left + right - 2.0 * middle));
        let [a, b] = self.ends;
        moved(between(a, b, fraction), outward(a, b), fraction * (1.0 - fraction) * parabola)
    }

    /// The bulges over the chord from `a` to `b` of the half that begins at the fraction `start`.
    fn bulge_of_half(&self, [a, b]: [Point; 2], start: f64) -> [f64; 3] {
        // Each fixed-point iteration gains over a digit, since the half is nearly parallel to its chord.
        const ITERATIONS: usize = 12;
        if self.bulge == [0.0; 3] {
            return self.bulge;
        }
        [0.25, 0.5, 0.75].map(|wanted| {
            let mut fraction = start + 0.5 * wanted;
            for _ in 0..ITERATIONS {
                let reached = dot(minus(self.at(fraction), a), minus(b, a)) / distance_squared(a, b);
                fraction = (fraction + 0.5 * (wanted - reached)).clamp(start, start + 0.5);
            }
            dot(minus(self.at(fraction), a), outward(a, b))
        })
    }
}
