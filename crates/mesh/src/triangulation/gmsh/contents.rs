//! What a Gmsh file holds, whatever its version, and the triangulation that it makes.

use std::collections::BTreeMap;

use eldg_formula::text::readable;

use crate::triangulation::assemble::{TaggedEdge, UNNAMED_SIDE, undirected};
use crate::triangulation::plane::{area, bounds, distance, distance_squared, dot, minus, outward};
use crate::triangulation::topology::{Point, Triangulation};

/// How many nodes or elements a file may list for each triangle that is allowed. Separate six-node triangles need 6.
const ENTRIES_PER_TRIANGLE: u64 = 8;
/// Gmsh places nodes on a straight line or in a plane only to about this relative accuracy.
const TOLERANCE: f64 = 1e-9;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Point,
    Line,
    Triangle,
    Quadrilateral,
    Solid,
}

/// The kind of one of Gmsh's element types, and its number of nodes.
pub(super) fn element_type(code: i64) -> Result<(Kind, u64), String> {
    Ok(match code {
        15 => (Kind::Point, 1),
        1 => (Kind::Line, 2),
        8 => (Kind::Line, 3),
        2 => (Kind::Triangle, 3),
        9 => (Kind::Triangle, 6),
        3 => (Kind::Quadrilateral, 4),
        16 => (Kind::Quadrilateral, 8),
        10 => (Kind::Quadrilateral, 9),
        4..=7 | 11..=14 | 17..=19 => (Kind::Solid, 0),
        20..=140 => return Err("the mesh has elements of order 3 or more; save it with order 1 or 2".into()),
        _ => return Err(format!("the file is damaged: Gmsh has no elements of type {code}")),
    })
}

/// Nodes are referred to by their tags.
#[derive(Default)]
pub(super) struct Contents {
    max_triangles: usize,
    pub(super) nodes: Vec<(u64, [f64; 3])>,
    /// The names of physical curves.
    pub(super) names: BTreeMap<u64, String>,
    /// In format 4.1, the lowest physical tag of each curve that has one.
    pub(super) physicals: BTreeMap<i64, u64>,
    triangles: Vec<[u64; 3]>,
    /// The corners of the six-node triangles, and the middles of their edges.
    second_order: Vec<[u64; 6]>,
    /// The ends of each line that belongs to a physical curve, and that curve.
    lines: Vec<([u64; 2], u64)>,
    has_quadrilaterals: bool,
}

impl Contents {
    pub(super) fn new(max_triangles: usize) -> Self {
        Self { max_triangles, ..Self::default() }
    }

    /// Refuses a count of nodes or elements that no mesh within the limit has.
    pub(super) fn expect_entries(&self, count: u64, what: &str) -> Result<(), String> {
        if count / ENTRIES_PER_TRIANGLE > self.max_triangles as u64 {
            let limit = self.max_triangles;
            return Err(format!(
                "the file lists {count} {what}, too many for the limit of {limit} triangles; coarsen the mesh"
            ));
        }
        Ok(())
    }

    pub(super) fn expect_triangles(&self, count: u64) -> Result<(), String> {
        let limit = self.max_triangles;
        if count > limit as u64 {
            return Err(format!("the mesh has {count} triangles, and the limit is {limit}; coarsen it"));
        }
        Ok(())
    }

    /// `physical` is 0 for an element of no physical group.
    pub(super) fn add(&mut self, kind: Kind, nodes: &[u64], physical: u64) -> Result<(), String> {
        match (kind, nodes) {
            (Kind::Line, &[a, b, ..]) if physical != 0 => self.lines.push(([a, b], physical)),
            (Kind::Triangle, &[a, b, c]) => self.triangles.push([a, b, c]),
            (Kind::Triangle, &[a, b, c, ab, bc, ca]) => {
                self.triangles.push([a, b, c]);
                self.second_order.push([a, b, c, ab, bc, ca]);
            }
            // The refusal waits, since these may be the faces of 3D cells, which need another message.
            (Kind::Quadrilateral, _) => self.has_quadrilaterals = true,
            (Kind::Solid, _) => {
                return Err("the mesh has 3D cells; mesh a plane surface, as with `gmsh -2`".into());
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn triangulate(mut self) -> Result<Triangulation, String> {
        if self.has_quadrilaterals {
            return Err(
                "the mesh has quadrilaterals, and only triangles can be used; mesh it without Recombine"
                    .into(),
            );
        } else if self.triangles.is_empty() {
            return Err("the file has no triangles; mesh the surface, and put it in a Physical Surface, \
                        since Gmsh saves only the physical groups once there is one"
                .into());
        }
        // Version 2.2 lists a triangle once for each physical group that it is in.
        let sorted = |&(mut triangle): &[u64; 3]| {
            triangle.sort_unstable();
            triangle
        };
        self.triangles.sort_by_cached_key(sorted);
        self.triangles.dedup_by_key(|triangle| sorted(triangle));
        self.expect_triangles(self.triangles.len() as u64)?;

        self.nodes.sort_by_key(|node| node.0);
        if let Some(pair) =
            self.nodes.windows(2).find(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1)
        {
            return Err(format!("the file is damaged: it puts node {} in two places", pair[0].0));
        }
        self.nodes.dedup_by_key(|node| node.0);
        let triangles: Vec<_> =
            self.triangles.iter().map(|&tags| self.indices(tags)).collect::<Result<_, _>>()?;
        self.check_flat(&triangles)?;
        let points: Vec<Point> = self.nodes.iter().map(|&(_, [x, y, _])| [x, y]).collect();
        let (names, boundary) = self.boundary(&points)?;
        Triangulation::along_hilbert_curve(&points, triangles, &names, &boundary)
    }

    fn indices<const N: usize>(&self, tags: [u64; N]) -> Result<[u32; N], String> {
        let mut indices = [0; N];
        for (index, tag) in indices.iter_mut().zip(tags) {
            let found = self.nodes.binary_search_by_key(&tag, |node| node.0);
            *index = found.map_err(|_| {
                format!("the file is damaged: an element uses node {tag}, which is not listed")
            })? as u32;
        }
        Ok(indices)
    }

    fn check_flat(&self, triangles: &[[u32; 3]]) -> Result<(), String> {
        let corners = || triangles.as_flattened().iter().map(|&corner| self.nodes[corner as usize].1);
        let [low, high] = bounds(corners().map(|[x, y, _]| [x, y]));
        let [[lowest, _], [highest, _]] = bounds(corners().map(|[_, _, z]| [z, z]));
        if highest - lowest > TOLERANCE * (distance(low, high) + highest.abs()) {
            let [lowest, highest] = [lowest, highest].map(|z| readable(z, 4));
            return Err(format!(
                "the surface is not flat: z runs from {lowest} to {highest}; draw it in the x-y plane"
            ));
        }
        Ok(())
    }

    /// The sides' names, in the order of their physical tags, and the edges that are named or curved.
    fn boundary(&self, points: &[Point]) -> Result<(Vec<String>, Vec<TaggedEdge>), String> {
        let mut physicals: Vec<u64> = self.lines.iter().map(|line| line.1).collect();
        physicals.sort_unstable();
        physicals.dedup();
        let name = |tag: &u64| {
            self.names.get(tag).filter(|name| !name.is_empty()).cloned().unwrap_or(tag.to_string())
        };
        let names = physicals.iter().map(name).chain([UNNAMED_SIDE.into()]).collect();

        let mut edges = BTreeMap::new();
        for &tags in &self.second_order {
            let [a, b, c, ab, bc, ca] = self.indices(tags)?;
            let orientation = area([a, b, c].map(|node| points[node as usize])).signum();
            for [from, to, middle] in [[a, b, ab], [b, c, bc], [c, a, ca]] {
                let bulge = parabola([from, to, middle].map(|node| points[node as usize]));
                if bulge.iter().any(|height| height.abs() > 0.0) {
                    let (ends, bulge) = ([from, to], bulge.map(|height| orientation * height));
                    edges.insert(undirected(ends), TaggedEdge { ends, side: physicals.len() as u16, bulge });
                }
            }
        }
        for &(tags, physical) in &self.lines {
            let (ends, side) = (self.indices(tags)?, physicals.partition_point(|&tag| tag < physical) as u16);
            let edge = edges.entry(undirected(ends)).or_insert(TaggedEdge { ends, side, bulge: [0.0; 3] });
            // A line in several physical curves belongs to the one with the lowest tag.
            edge.side = edge.side.min(side);
        }
        Ok((names, edges.into_values().collect()))
    }
}

/// The bulges of a second-order edge, to the right of the way from `a` to `b`.
fn parabola([a, b, middle]: [Point; 3]) -> [f64; 3] {
    let height = dot(minus(middle, a), outward(a, b));
    let rounding = 16.0 * f64::EPSILON * (a[0].abs() + a[1].abs());
    if height.abs() <= TOLERANCE * distance(a, b) + rounding {
        return [0.0; 3];
    }
    // At the parameter t, the curve is over the fraction t + skew · t(1 − t) of the edge.
    let skew = (4.0 * dot(minus(middle, a), minus(b, a)) / distance_squared(a, b) - 2.0).clamp(-1.0, 1.0);
    [0.25, 0.5, 0.75].map(|fraction| {
        let t = 2.0 * fraction / (1.0 + skew + ((1.0 + skew) * (1.0 + skew) - 4.0 * skew * fraction).sqrt());
        4.0 * t * (1.0 - t) * height
    })
}
