//! What a Gmsh file holds, whatever its version, and the triangulation that it makes.

use std::collections::{BTreeMap, BTreeSet};
use std::iter::zip;

use eldg_formula::text::readable;

use super::curved_edge::{CurvedEdge, TOLERANCE};
use super::curves::Curves;
use super::warnings::{COHERENCE, warnings};
use crate::triangulation::assemble::{TaggedEdge, undirected};
use crate::triangulation::plane::{bounds, distance};
use crate::triangulation::topology::{Point, Triangulation};

/// How many nodes or elements a file may list for each triangle that is allowed. Separate six-node triangles need 6.
const ENTRIES_PER_TRIANGLE: u64 = 8;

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

#[derive(Debug)]
pub struct GmshMesh {
    pub triangulation: Triangulation,
    pub warnings: Vec<String>,
}

/// A triangle's corners, and the tag of a physical group that it is in.
type Listed = ([u64; 3], Option<u64>);

/// Nodes are referred to by their tags.
#[derive(Default)]
pub(super) struct Contents {
    max_triangles: usize,
    pub(super) nodes: Vec<(u64, [f64; 3])>,
    /// The name of each physical group, by its dimension and tag.
    pub(super) names: BTreeMap<(u8, u64), String>,
    /// In format 4.1, the physical tags of each curve and surface, by its dimension and tag.
    pub(super) physicals: BTreeMap<(u64, i64), Vec<u64>>,
    pub(super) is_periodic: bool,
    /// Each is listed once for each of its physical groups.
    triangles: Vec<Listed>,
    /// The corners of the six-node triangles, and the middles of their edges.
    second_order: Vec<[u64; 6]>,
    /// The ends of each line of a physical group, and that group's tag.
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

    pub(super) fn add(&mut self, kind: Kind, nodes: &[u64], physicals: &[u64]) -> Result<(), String> {
        match (kind, nodes) {
            (Kind::Line, &[a, b, ..]) => self.lines.extend(physicals.iter().map(|&tag| ([a, b], tag))),
            (Kind::Triangle, &[a, b, c, ..]) => {
                self.triangles.extend(physicals.is_empty().then_some(([a, b, c], None)));
                self.triangles.extend(physicals.iter().map(|&tag| ([a, b, c], Some(tag))));
                self.second_order.extend(<[u64; 6]>::try_from(nodes));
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

    pub(super) fn triangulate(mut self) -> Result<GmshMesh, String> {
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
        let sorted = |&(mut corners, _): &Listed| {
            corners.sort_unstable();
            corners
        };
        self.triangles.sort_by_cached_key(sorted);
        let listings: Vec<_> = self.triangles.chunk_by(|one, other| sorted(one) == sorted(other)).collect();
        self.expect_triangles(listings.len() as u64)?;

        self.nodes.sort_by_key(|node| node.0);
        if let Some(pair) =
            self.nodes.windows(2).find(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1)
        {
            return Err(format!("the file is damaged: it puts node {} in two places", pair[0].0));
        }
        self.nodes.dedup_by_key(|node| node.0);
        let triangles: Vec<_> =
            listings.iter().map(|listed| self.indices(listed[0].0)).collect::<Result<_, _>>()?;
        self.check_flat(&triangles)?;
        let points: Vec<Point> = self.nodes.iter().map(|&(_, [x, y, _])| [x, y]).collect();
        let curves = self.curves(&triangles)?;
        let (boundary, flattenings) = self.boundary(&points, &curves)?;
        let numbered = Triangulation::along_hilbert_curve(&points, &triangles, &curves.sides, &boundary);
        let (mut triangulation, order) = numbered.map_err(|cause| {
            if cause.contains("overlap") { format!("{cause}. {COHERENCE}") } else { cause }
        })?;
        triangulation.groups = curves.groups;
        triangulation.groups.surfaces = self.surfaces(order.into_iter().map(|index| listings[index]));
        let flattest = zip(flattenings, &boundary).max_by(|one, other| one.0.total_cmp(&other.0));
        let flattest = flattest.map(|(by, edge)| (by, points[edge.ends[0] as usize]));
        let warnings = warnings(&triangulation, &curves.detached, self.is_periodic, flattest);
        Ok(GmshMesh { triangulation, warnings })
    }

    fn name(&self, dimension: u8, tag: u64) -> Option<&String> {
        self.names.get(&(dimension, tag)).filter(|name| !name.is_empty())
    }

    /// The named surfaces, from the listings of each triangle in the mesh's order.
    fn surfaces<'a>(&self, listings: impl Iterator<Item = &'a [Listed]>) -> Vec<(String, Vec<[u32; 2]>)> {
        let mut surfaces = BTreeMap::<_, Vec<[u32; 2]>>::new();
        for (cell, listed) in (0..).zip(listings) {
            for name in listed.iter().filter_map(|&(_, tag)| self.name(2, tag?)) {
                let runs = surfaces.entry(name).or_default();
                match runs.last_mut() {
                    Some([_, end]) if *end >= cell => *end = cell + 1,
                    _ => runs.push([cell, cell + 1]),
                }
            }
        }
        surfaces.into_iter().map(|(name, runs)| (name.clone(), runs)).collect()
    }

    /// The groups are in the order of their tags. Those of one name are one group.
    fn curves(&self, triangles: &[[u32; 3]]) -> Result<Curves, String> {
        let (mut names, mut indices) = (Vec::new(), BTreeMap::new());
        let mut index_of = |tag: u64| {
            let name = self.name(1, tag).cloned().unwrap_or(tag.to_string());
            *indices.entry(name).or_insert_with_key(|name| {
                names.push(name.clone());
                names.len() - 1
            })
        };
        let tags: BTreeSet<_> = self.lines.iter().map(|line| line.1).collect();
        let groups: BTreeMap<_, _> = tags.into_iter().map(|tag| (tag, index_of(tag))).collect();
        let lines = self.lines.iter().map(|&(ends, tag)| Ok((self.indices(ends)?, groups[&tag])));
        Curves::new(&names, &lines.collect::<Result<Vec<_>, String>>()?, triangles)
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

    /// The edges that are named or curved, and how far each was flattened.
    fn boundary(&self, points: &[Point], curves: &Curves) -> Result<(Vec<TaggedEdge>, Vec<f64>), String> {
        let (mut edges, unnamed) = (BTreeMap::new(), (curves.sides.len() - 1) as u16);
        for &tags in &self.second_order {
            let [a, b, c, ab, bc, ca] = self.indices(tags)?;
            for nodes @ [from, to, ..] in [[a, b, ab, c], [b, c, bc, a], [c, a, ca, b]] {
                let Some(edge) = CurvedEdge::new(nodes.map(|node| points[node as usize])) else { continue };
                let ends = [from, to];
                edges.insert(
                    undirected(ends),
                    (TaggedEdge { ends, side: unnamed, bulge: edge.bulge }, edge.flattening),
                );
            }
        }
        for &(ends, side) in &curves.edges {
            let straight = (TaggedEdge { ends, side, bulge: [0.0; 3] }, 0.0);
            edges.entry(undirected(ends)).or_insert(straight).0.side = side;
        }
        Ok(edges.into_values().unzip())
    }
}
