//! The arrays that hold a mesh of triangles.

use eldg_mesh::triangulation::{PhysicalGroups, TaggedEdge, Triangulation};
use serde::{Deserialize, Serialize};

use super::messages::damaged;
use crate::Error;
use crate::formats::npy::{self, Array};
use crate::problem::scenario::MAX_TRIANGLES;

/// The last is left out if the mesh has no physical groups besides its sides.
pub(super) const NAMES: [&str; 6] = ["points", "triangles", "boundary", "bulges", "sides", "groups"];

/// The stored form of [`PhysicalGroups`].
#[derive(Serialize, Deserialize)]
struct StoredGroups {
    curves: Vec<(String, Vec<String>)>,
    inner_curves: Vec<String>,
    surfaces: Vec<(String, Vec<[u32; 2]>)>,
}

/// In the order of [`NAMES`].
pub(super) fn write(mesh: &Triangulation) -> Vec<Vec<u8>> {
    let edges = mesh.tagged_edges();
    let boundary: Vec<_> = edges.iter().map(|edge| [edge.ends[0], edge.ends[1], edge.side.into()]).collect();
    let mut arrays = vec![
        npy::from_floats(&[mesh.points.len(), 2], mesh.points.as_flattened()),
        npy::from_indices(&[mesh.triangles.len(), 3], mesh.triangles.as_flattened()),
        npy::from_indices(&[edges.len(), 3], boundary.as_flattened()),
        npy::from_floats(&[edges.len(), 3], &edges.iter().flat_map(|edge| edge.bulge).collect::<Vec<_>>()),
        npy::from_text(&serde_json::Value::from(mesh.sides.clone()).to_string()),
    ];
    if mesh.groups != PhysicalGroups::default() {
        let PhysicalGroups { curves, inner_curves, surfaces } = mesh.groups.clone();
        let stored = serde_json::to_string(&StoredGroups { curves, inner_curves, surfaces });
        arrays.push(npy::from_text(&stored.expect("groups hold only numbers and text")));
    }
    arrays
}

pub(super) fn read(
    array: impl Fn(&str) -> Result<Array, Error>,
    has_groups: bool,
) -> Result<Triangulation, Error> {
    let indices = |name: &str| {
        let rows = array(name)?.rows::<3>(3 * MAX_TRIANGLES)?;
        match rows.as_flattened().iter().all(|&index| f64::from(index as u32) == index) {
            true => Ok(rows.into_iter().map(|row| row.map(|index| index as u32)).collect::<Vec<_>>()),
            false => Err(damaged(format!("`{name}` must hold whole numbers that are not negative"))),
        }
    };
    let (boundary, bulges) = (indices("boundary")?, array("bulges")?.rows::<3>(3 * MAX_TRIANGLES)?);
    let sides: Vec<String> = serde_json::from_str(&array("sides")?.text()?)
        .map_err(|_| damaged("`sides` is not a list of names"))?;
    if boundary.len() != bulges.len() {
        return Err(damaged("`boundary` and `bulges` differ in length"));
    }
    let edge = |([start, end, side], bulge): ([u32; 3], [f64; 3])| TaggedEdge {
        ends: [start, end],
        side: side.try_into().unwrap_or(u16::MAX),
        bulge,
    };
    let edges: Vec<_> = boundary.into_iter().zip(bulges).map(edge).collect();
    let (points, triangles) = (array("points")?.rows(3 * MAX_TRIANGLES)?, indices("triangles")?);
    let mut mesh = Triangulation::new(points.clone(), triangles.clone(), &sides, &edges).map_err(damaged)?;
    if has_groups {
        let StoredGroups { curves, inner_curves, surfaces } = serde_json::from_str(&array("groups")?.text()?)
            .map_err(|_| damaged("`groups` does not list a mesh's physical groups"))?;
        mesh.groups = PhysicalGroups { curves, inner_curves, surfaces };
    }
    // The coefficients belong to the corners in their order.
    let corners = |points: &[[f64; 2]], cell: &[u32; 3]| cell.map(|corner| points[corner as usize]);
    let is_kept = |(saved, own)| corners(&points, saved) == corners(&mesh.points, own);
    let is_anticlockwise = triangles.iter().zip(&mesh.triangles).all(is_kept);
    if is_anticlockwise { Ok(mesh) } else { Err(damaged("`triangles` must run anticlockwise")) }
}
