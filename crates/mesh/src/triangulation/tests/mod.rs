mod assembly;
mod gmsh;
mod shapes;

use eldg_formula::{Formula, Scope, Variable};

use super::mesher::MeshError;
use super::plane::{area, distance, turn_at};
use super::{Across, Point, Shape, TaggedEdge, Triangulation, from_shape};

const SQUARE: [[f64; 2]; 2] = [[-1.0, 1.0]; 2];
const TURN: f64 = 0.4;

fn formula(text: &str) -> Formula {
    let scope = Scope::constants().variable("x", Variable::X).variable("y", Variable::Y);
    Formula::parse(text, &scope).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn try_mesh(condition: &str, domain: [[f64; 2]; 2], size: &str) -> Result<Triangulation, MeshError> {
    let (condition, size) = (&formula(condition), &formula(size));
    from_shape(&Shape { domain, condition, size, max_turn: TURN, max_triangles: 20_000 }).inspect(check)
}

fn mesh(condition: &str, domain: [[f64; 2]; 2], size: f64) -> Triangulation {
    try_mesh(condition, domain, &size.to_string()).unwrap_or_else(|error| panic!("{condition}: {error:?}"))
}

fn corners(mesh: &Triangulation) -> impl Iterator<Item = [Point; 3]> {
    (0..mesh.triangles.len()).map(|cell| mesh.corners(cell))
}

fn ends(mesh: &Triangulation, edge: &TaggedEdge) -> [Point; 2] {
    edge.ends.map(|end| mesh.points[end as usize])
}

/// With the bulges, by Boole's rule.
fn curved_area(mesh: &Triangulation) -> f64 {
    let beyond = |edge: &TaggedEdge| {
        let ([a, b], [first, second, third]) = (ends(mesh, edge), edge.bulge);
        distance(a, b) * (32.0 * (first + third) + 12.0 * second) / 90.0
    };
    corners(mesh).map(area).sum::<f64>() + mesh.tagged_edges().iter().map(beyond).sum::<f64>()
}

/// In degrees.
fn min_angle(mesh: &Triangulation) -> f64 {
    let paths = corners(mesh).flat_map(|[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]]);
    paths.map(|path| 180.0 - turn_at(path).to_degrees()).fold(180.0, f64::min)
}

/// What the fields of every triangulation promise.
fn check(mesh: &Triangulation) {
    assert!(corners(mesh).all(|triangle| area(triangle) > 0.0));
    for (cell, edge) in (0..mesh.triangles.len()).flat_map(|cell| [(cell, 0), (cell, 1), (cell, 2)]) {
        match mesh.across[cell][usize::from(edge)] {
            Across::Cell { cell: other, edge: back } => {
                let (other, back) = (other as usize, usize::from(back));
                assert_eq!(mesh.across[other][back], Across::Cell { cell: cell as u32, edge });
                assert_eq!(mesh.triangles[other][(back + 1) % 3], mesh.triangles[cell][usize::from(edge)]);
            }
            Across::Boundary(index) => {
                let boundary_edge = mesh.boundary_edges[index as usize];
                assert_eq!((boundary_edge.cell as usize, boundary_edge.edge), (cell, edge));
            }
        }
    }
    let boundary = mesh.tagged_edges();
    assert!(mesh.loops.iter().cloned().flatten().eq(0..boundary.len()));
    for edges in mesh.loops.iter().map(|range| &boundary[range.clone()]) {
        assert!(
            edges.iter().zip(edges.iter().cycle().skip(1)).all(|(one, next)| one.ends[1] == next.ends[0])
        );
    }
    let again = Triangulation::new(mesh.points.clone(), mesh.triangles.clone(), &mesh.sides, &boundary);
    let again = again.map(|again| Triangulation { groups: mesh.groups.clone(), ..again });
    assert!(again.as_ref() == Ok(mesh), "{:?}", again.err());
}
