//! What a file holds that a run does not use, or takes otherwise than its author probably meant.

use eldg_formula::text::{excerpt, readable};

use crate::triangles::Locator;
use crate::triangulation::plane::{between, bounds, distance, distance_to_segment, place};
use crate::triangulation::{Point, Triangulation};

/// Boundary edges touch if they are closer than this fraction of an edge, which allows for Gmsh's tolerance.
const TOUCHING: f64 = 1e-5;
/// A wall that is moved by a smaller fraction of the domain's diameter changes results by well under 1%.
const NOTICEABLE_SHIFT: f64 = 1e-3;

pub(super) const COHERENCE: &str = "To join the surfaces, add `Coherence;` to the geometry";

/// `flattest` is the largest distance by which a curved edge was flattened, and its place.
pub(super) fn warnings(
    mesh: &Triangulation,
    detached: &[String],
    is_periodic: bool,
    flattest: Option<(f64, Point)>,
) -> Vec<String> {
    let curves = |names: &[String]| {
        let quoted: Vec<_> = names.iter().take(5).map(|name| format!("`{}`", excerpt(name))).collect();
        match names.len() {
            0 => None,
            1 => Some(format!("The mesh's curve {} runs", quoted[0])),
            2..=5 => Some(format!("The mesh's curves {} run", quoted.join(", "))),
            count => Some(format!("The mesh's curves {} and {} more run", quoted.join(", "), count - 5)),
        }
    };
    let periodic = "The mesh's $Periodic section is not used, because triangles cannot be periodic. Those sides are \
                    walls, unless `boundary` says otherwise.";
    let touching = |point: Point| {
        format!(
            "Two surfaces of the mesh touch near {}, but share no nodes there, so a boundary parts them. {COHERENCE}.",
            place(point)
        )
    };
    let [low, high] = bounds(mesh.points.iter().copied());
    let flattened = |(by, point)| {
        format!(
            "The cells near {} are too thin for their curved wall, so it is moved by up to {}. Use shorter edges along it.",
            place(point),
            readable(by, 2)
        )
    };
    let warnings = [
        is_periodic.then(|| periodic.into()),
        touching_point(mesh).map(touching),
        flattest.filter(|&(by, _)| by > NOTICEABLE_SHIFT * distance(low, high)).map(flattened),
        curves(&mesh.groups.inner_curves)
            .map(|subject| format!("{subject} inside the mesh, where no boundary condition applies.")),
        curves(detached).map(|subject| {
            format!(
                "{subject} beside no triangle. Gmsh saves only the surfaces that are in a Physical Surface."
            )
        }),
    ];
    warnings.into_iter().flatten().collect()
}

/// A place where one boundary edge lies along another.
fn touching_point(mesh: &Triangulation) -> Option<Point> {
    let locator = Locator::new(mesh);
    (0..mesh.boundary_edges.len()).find_map(|edge| {
        let [start, end] = mesh.boundary_ends(edge);
        // Off the middle, where a corner of another surface is likelier to lie.
        let (point, gap) = (between(start, end, 0.47), TOUCHING * distance(start, end));
        let near = locator.boundary_edges_in([-gap, gap].map(|by| point.map(|coordinate| coordinate + by)));
        let touches = |other| other != edge && distance_to_segment(point, mesh.boundary_ends(other)) <= gap;
        near.into_iter().any(touches).then_some(point)
    })
}
