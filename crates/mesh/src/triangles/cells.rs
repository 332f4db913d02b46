//! Triangles as the cells of a run.
//!
//! Where the boundary is curved, a *sliver* lies between it and the straight edge of a triangle. The cell's
//! polynomial continues into the sliver, and the sliver's area is negative where the boundary bends into the cell.

use std::f64::consts::FRAC_PI_2;
use std::ops::Deref;
use std::sync::Arc;

use super::locator::Locator;
use crate::Frame;
use crate::element::triangle::{Modal, modes_at, on_edge};
use crate::element::{gauss, mode_count, triangle};
use crate::triangulation::plane::{area, between, distance, dot, fraction_along, moved, outward, turn_at};
use crate::triangulation::{Across, Point, Triangulation};

pub struct Triangles {
    pub triangulation: Arc<Triangulation>,
    pub frames: Vec<Frame>,
    /// Each cell's area, with its slivers.
    pub areas: Vec<f64>,
    pub area: f64,
    diameters: Vec<f64>,
    /// For each boundary edge, the integral of each mode over its sliver.
    pub slivers: Vec<Modal>,
    /// For each boundary edge, its side's index among the scenario's sides.
    pub side_of: Vec<usize>,
    pub locator: Locator,
}

/// A quadrature point on an edge, or on the true boundary beyond a boundary edge.
#[derive(Clone, Copy)]
pub struct EdgePoint {
    pub point: Point,
    /// ξ and η in the cell.
    pub place: [f64; 2],
    /// The unit normal out of the cell.
    pub normal: Point,
    /// The length that the point stands for.
    pub weight: f64,
}

/// An edge as one of its cells sees it.
#[derive(Clone, Copy)]
pub struct CellEdge {
    pub cell: usize,
    /// From this corner to the next.
    pub edge: usize,
}

impl EdgePoint {
    /// The volume that a velocity takes out through the point's length, in unit time.
    pub fn flux(&self, velocity: Point) -> f64 {
        self.weight * dot(self.normal, velocity)
    }
}

impl Triangles {
    /// `sides` must hold the name of each side of the triangulation.
    pub fn new(triangulation: Arc<Triangulation>, sides: &[String]) -> Self {
        let cells = 0..triangulation.triangles.len();
        let frames: Vec<_> = cells.map(|cell| Frame::new(triangulation.corners(cell))).collect();
        let place_of = |name: &String| sides.iter().position(|known| known == name).unwrap_or_default();
        let places: Vec<_> = triangulation.sides.iter().map(place_of).collect();
        let mut triangles = Self {
            areas: frames.iter().map(Frame::area).collect(),
            area: 0.0,
            diameters: frames.iter().map(Frame::diameter).collect(),
            slivers: Vec::new(),
            side_of: triangulation.boundary_edges.iter().map(|edge| places[usize::from(edge.side)]).collect(),
            locator: Locator::new(&triangulation),
            frames,
            triangulation,
        };
        for boundary_edge in 0..triangles.boundary_edges.len() {
            let mut integrals = Modal::default();
            for [xi, eta, weight] in triangles.sliver_rule(boundary_edge, 3) {
                let values = modes_at(3, [xi, eta]);
                integrals.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
            }
            let cell = triangles.cell_edge(boundary_edge).cell;
            triangles.areas[cell] += integrals[0];
            triangles.slivers.push(integrals);
        }
        triangles.area = triangles.areas.iter().sum();
        triangles
    }

    pub fn count(&self) -> usize {
        self.frames.len()
    }

    pub fn cell_edge(&self, boundary_edge: usize) -> CellEdge {
        let own = &self.boundary_edges[boundary_edge];
        CellEdge { cell: own.cell as usize, edge: usize::from(own.edge) }
    }

    /// Whether a loop of the boundary runs round a hole.
    pub fn is_island(&self, edges: &std::ops::Range<usize>) -> bool {
        let first = self.boundary_ends(edges.start)[0];
        let ends = edges.clone().map(|edge| self.boundary_ends(edge));
        ends.map(|[start, end]| area([first, start, end])).sum::<f64>() < 0.0
    }

    /// A corner of the true boundary that is wider than a right angle. A flow round it has no bounded gradient.
    pub fn obtuse_corner(&self) -> Option<Point> {
        /// In radians. Curved edges meet at smaller angles than this where the boundary is smooth.
        const MIN_TURN: f64 = 0.01;
        let is_obtuse = |&(before, after): &(usize, usize)| {
            let ([start, corner], [_, end]) = (self.boundary_ends(before), self.boundary_ends(after));
            let of_chords = turn_at([start, corner, end]);
            let turn = of_chords + self.bulge(before, 1.0)[1].atan2(distance(start, corner))
                - self.bulge(after, 0.0)[1].atan2(distance(corner, end));
            turn.abs() > MIN_TURN.max(of_chords.abs() / 2.0) && turn < FRAC_PI_2 - MIN_TURN
        };
        let mut pairs = self.loops.iter().flat_map(|edges| edges.clone().zip(edges.clone().cycle().skip(1)));
        pairs.find(is_obtuse).map(|(_, after)| self.boundary_ends(after)[0])
    }

    /// The largest of any cell's speed over its inscribed diameter, which is the CFL number over Δt.
    pub fn crossing_rate(&self, speed: impl Fn(usize) -> f64) -> f64 {
        self.diameters.iter().enumerate().map(|(cell, diameter)| speed(cell) / diameter).fold(0.0, f64::max)
    }

    /// An edge as the cell on its other side sees it. `None` on the boundary.
    pub fn opposite(&self, CellEdge { cell, edge }: CellEdge) -> Option<CellEdge> {
        match self.across[cell][edge] {
            Across::Cell { cell, edge } => Some(CellEdge { cell: cell as usize, edge: usize::from(edge) }),
            Across::Boundary(_) => None,
        }
    }

    /// Each edge between two cells, once, as both see it.
    pub fn interior_edges(&self) -> impl Iterator<Item = [CellEdge; 2]> + Clone {
        let edges = (0..self.count()).flat_map(|cell| (0..3).map(move |edge| CellEdge { cell, edge }));
        edges.filter_map(|own| Some([own, self.opposite(own).filter(|other| own.cell < other.cell)?]))
    }

    /// The two vertices of every edge.
    pub fn edges(&self) -> impl Iterator<Item = [usize; 2]> {
        let ends = |[CellEdge { cell, edge }, _]: [CellEdge; 2]| {
            [edge, (edge + 1) % 3].map(|k| self.triangles[cell][k] as usize)
        };
        self.interior_edges()
            .map(ends)
            .chain((0..self.boundary_edges.len()).map(|boundary_edge| self.boundary_vertices(boundary_edge)))
    }

    /// How far the true boundary lies outside a boundary edge, and the derivative of that, at a fraction of the way
    /// along it. It is the quartic through the ends and the three bulges.
    pub(crate) fn bulge(&self, edge: usize, fraction: f64) -> [f64; 2] {
        let [first, middle, last] = self.boundary_edges[edge].bulge;
        let [first, middle, last] = [first * 16.0 / 3.0, middle * 4.0, last * 16.0 / 3.0];
        let (z, slope, curve) = (4.0 * fraction - 2.0, (last - first) / 2.0, (first + last) / 2.0 - middle);
        let (parabola, arch) = (middle + z * (slope + z * curve), fraction * (1.0 - fraction));
        [arch * parabola, (1.0 - 2.0 * fraction) * parabola + 4.0 * arch * (slope + 2.0 * z * curve)]
    }

    /// `count` Gauss points along one edge of a cell, which follow the true boundary on the boundary.
    pub fn edge_rule(&self, side: CellEdge, count: usize) -> impl Iterator<Item = EdgePoint> {
        let CellEdge { cell, edge } = side;
        let (corners, frame) = (self.corners(cell), &self.frames[cell]);
        let (start, end) = (corners[edge], corners[(edge + 1) % 3]);
        let (length, out) = (distance(start, end), outward(start, end));
        gauss(count).iter().map(move |&(node, weight)| {
            let (fraction, on_chord) = (node + 0.5, between(start, end, node + 0.5));
            let Across::Boundary(boundary_edge) = self.across[cell][edge] else {
                let place = on_edge(edge, fraction);
                return EdgePoint { point: on_chord, place, normal: out, weight: weight * length };
            };
            let [height, rise] = self.bulge(boundary_edge as usize, fraction);
            let (point, slope) = (moved(on_chord, out, height), rise / length);
            let stretch = (1.0 + slope * slope).sqrt();
            let normal = [(out[0] + slope * out[1]) / stretch, (out[1] - slope * out[0]) / stretch];
            EdgePoint { point, place: frame.place(point), normal, weight: weight * length * stretch }
        })
    }

    pub fn boundary_rule(&self, edge: usize, count: usize) -> impl Iterator<Item = EdgePoint> {
        self.edge_rule(self.cell_edge(edge), count)
    }

    /// ξ, η and the signed area of points in a sliver, for the product of two polynomials of this degree.
    pub fn sliver_rule(&self, edge: usize, degree: usize) -> Vec<[f64; 3]> {
        let ([start, end], frame) = (self.boundary_ends(edge), &self.frames[self.cell_edge(edge).cell]);
        let (length, out) = (distance(start, end), outward(start, end));
        let column = |&(along, v): &(f64, f64)| {
            let height = self.bulge(edge, along + 0.5)[0];
            gauss(degree + 1).iter().map(move |&(up, w)| {
                let [xi, eta] =
                    frame.place(moved(between(start, end, along + 0.5), out, (up + 0.5) * height));
                [xi, eta, v * w * length * height]
            })
        };
        let along = if self.boundary_edges[edge].bulge == [0.0; 3] { &[] } else { gauss(degree + 3) };
        along.iter().flat_map(column).collect()
    }

    /// The integrals over a cell's slivers of the products of its modes, by rows, or `None` if it has none.
    pub fn sliver_products(&self, cell: usize, degree: usize) -> Option<Vec<Modal>> {
        let mut products = None;
        for [xi, eta, weight] in self.boundary_edges_of(cell).flat_map(|edge| self.sliver_rule(edge, degree))
        {
            let values = modes_at(degree, [xi, eta]);
            let rows = products.get_or_insert_with(|| vec![Modal::default(); mode_count(degree + 1)]);
            for (row, own) in rows.iter_mut().zip(values) {
                row.iter_mut().zip(values).for_each(|(sum, other)| *sum += weight * own * other);
            }
        }
        products
    }

    /// The cell that holds a point, and the place in it. The search walks from the cell `near`.
    #[inline]
    pub fn locate(&self, point: Point, near: usize) -> Option<(usize, [f64; 2])> {
        /// A point this far outside a cell, in its own coordinates, is on its edge.
        const ROUNDING: f64 = 1e-10;
        /// After this many cells, the tree is quicker than walking on.
        const MAX_WALK: usize = 8;
        let exit = |cell: usize| {
            let place = self.frames[cell].place(point);
            let [a, b, c] = triangle::depths(place);
            let (edge, depth) = if a < b && a < c {
                (0, a)
            } else if b < c {
                (1, b)
            } else {
                (2, c)
            };
            (place, if depth >= -ROUNDING { None } else { Some(edge) })
        };
        let mut cell = near;
        for _ in 0..MAX_WALK {
            let (place, edge) = exit(cell);
            match edge.map(|edge| self.across[cell][edge]) {
                None => return Some((cell, place)),
                Some(Across::Cell { cell: next, .. }) => cell = next as usize,
                Some(Across::Boundary(_)) => break,
            }
        }
        let cell = self.locator.cell_where([point; 2], |cell| exit(cell).1.is_none())?;
        Some((cell, exit(cell).0))
    }

    /// The boundary edge that is nearest to a point, and the nearest point on it.
    pub fn nearest_boundary_edge(&self, point: Point) -> (usize, Point) {
        self.locator.nearest_boundary_edge(point, |edge| self.boundary_ends(edge))
    }

    /// Like [`Self::locate`]. A point outside the mesh is given the nearest cell, and is moved to at most `reach` of
    /// that cell's inscribed diameters outside it.
    pub fn locate_nearest(&self, point: Point, near: usize, reach: f64) -> (usize, [f64; 2]) {
        self.locate(point, near).unwrap_or_else(|| {
            let (edge, nearest) = self.nearest_boundary_edge(point);
            let cell = self.cell_edge(edge).cell;
            let fraction = (reach * self.frames[cell].diameter() / distance(nearest, point)).min(1.0);
            (cell, self.frames[cell].place(between(nearest, point, fraction)))
        })
    }

    /// Whether a place in a cell's coordinates belongs to it, slivers counted.
    #[inline]
    pub(crate) fn holds(&self, cell: usize, place: [f64; 2]) -> bool {
        const ROUNDING: f64 = 1e-9;
        let is_within = |(depth, across): (f64, &Across)| match *across {
            Across::Boundary(edge) if self.boundary_edges[edge as usize].bulge != [0.0; 3] => {
                let ([start, end], frame) = (self.boundary_ends(edge as usize), &self.frames[cell]);
                let fraction = fraction_along(frame.point(place), [start, end]);
                // The quartic is only close to the true boundary, and a point on that must count as inside.
                let height = self.bulge(edge as usize, fraction)[0];
                let height = height + 0.01 * height.abs();
                depth + height * distance(start, end) / (2.0 * frame.area()) >= -ROUNDING
            }
            Across::Boundary(_) | Across::Cell { .. } => depth >= -ROUNDING,
        };
        triangle::depths(place).into_iter().zip(&self.across[cell]).all(is_within)
    }
}

impl Deref for Triangles {
    type Target = Triangulation;

    fn deref(&self) -> &Triangulation {
        &self.triangulation
    }
}
