//! The physical groups of a Gmsh file, as far as the names of the sides do not already tell them.

/// A curve may be in several groups. A *side* is then a set of edges that are all in the same groups. It takes the name
/// of the smallest of those groups, or if they only overlap, their names joined by "and".
#[derive(Debug, Clone, Default, PartialEq)]
pub struct PhysicalGroups {
    /// Each group of curves that is not just the side of that name, with the names of its sides.
    pub curves: Vec<(String, Vec<String>)>,
    /// The groups of curves that run between triangles.
    pub inner_curves: Vec<String>,
    /// Each named surface, with its triangles as increasing runs `[first, past the last]`.
    pub surfaces: Vec<(String, Vec<[u32; 2]>)>,
}

impl PhysicalGroups {
    /// After each triangle has been split into four.
    pub(super) fn split(&self) -> Self {
        let mut groups = self.clone();
        let runs = groups.surfaces.iter_mut().flat_map(|(_, runs)| runs.as_flattened_mut());
        runs.for_each(|index| *index = index.saturating_mul(4));
        groups
    }
}
