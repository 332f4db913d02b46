//! Sorts the edges of the physical curves into sides.

use std::collections::{BTreeMap, BTreeSet};

use crate::triangulation::PhysicalGroups;
use crate::triangulation::assemble::{UNNAMED_SIDE, edge_ends, undirected};

/// Bounds the work of comparing groups, which grows as the square of the number that share an edge.
const MAX_GROUPS_OF_EDGE: usize = 32;

pub(super) struct Curves {
    /// In the order of their groups. The last is for the edges of no group.
    pub(super) sides: Vec<String>,
    /// The ends of each boundary edge that is in a group, and its side.
    pub(super) edges: Vec<([u32; 2], u16)>,
    /// Without the surfaces.
    pub(super) groups: PhysicalGroups,
    /// The groups with a line that belongs to no triangle.
    pub(super) detached: Vec<String>,
}

#[derive(Default)]
struct Line {
    ends: [u32; 2],
    groups: BTreeSet<usize>,
    triangles: usize,
}

impl Curves {
    /// `listed` has the ends of each line, once for each of its groups, with that group's index in `names`.
    pub(super) fn new(
        names: &[String],
        listed: &[([u32; 2], usize)],
        triangles: &[[u32; 3]],
    ) -> Result<Self, String> {
        let mut lines = BTreeMap::new();
        for &(ends, group) in listed {
            lines.entry(undirected(ends)).or_insert(Line { ends, ..Line::default() }).groups.insert(group);
        }
        if lines.values().any(|line| line.groups.len() > MAX_GROUPS_OF_EDGE) {
            return Err(format!("a curve may be in at most {MAX_GROUPS_OF_EDGE} physical groups"));
        }
        for ends in triangles.iter().flat_map(|&triangle| [0, 1, 2].map(|edge| edge_ends(triangle, edge))) {
            lines.entry(undirected(ends)).and_modify(|line| line.triangles += 1);
        }
        let beside = |count: usize| lines.values().filter(move |line| line.triangles == count);
        let groups_beside = |count: usize| {
            let groups: BTreeSet<_> = beside(count).flat_map(|line| &line.groups).collect();
            groups.into_iter().map(|&group| names[group].clone()).collect()
        };

        // The groups of each side, and the sides of each group.
        let memberships = Vec::from_iter(beside(1).map(|line| &line.groups).collect::<BTreeSet<_>>());
        let mut members = vec![BTreeSet::new(); names.len()];
        for (side, groups) in memberships.iter().enumerate() {
            groups.iter().for_each(|&group| _ = members[group].insert(side));
        }
        let name = |groups: &&BTreeSet<usize>| {
            // Of two groups with the same edges, the first names the side.
            let precedes = |one: usize, other: usize| {
                members[one].is_subset(&members[other])
                    && (members[one].len(), one) < (members[other].len(), other)
            };
            let smallest =
                groups.iter().filter(|&&group| !groups.iter().any(|&other| precedes(other, group)));
            smallest.map(|&group| names[group].as_str()).collect::<Vec<_>>().join(" and ")
        };
        let sides: Vec<_> = memberships.iter().map(name).chain([UNNAMED_SIDE.into()]).collect();
        let curves = (names.iter().cloned().zip(&members))
            .map(|(name, members)| {
                (name, members.iter().map(|&side| sides[side].clone()).collect::<Vec<_>>())
            })
            .filter(|(name, sides)| sides.iter().any(|side| side != name));
        let edge =
            |line: &Line| (line.ends, memberships.partition_point(|&groups| *groups < line.groups) as u16);
        Ok(Self {
            edges: beside(1).map(edge).collect(),
            groups: PhysicalGroups {
                curves: curves.collect(),
                inner_curves: groups_beside(2),
                surfaces: Vec::new(),
            },
            detached: groups_beside(0),
            sides,
        })
    }
}
