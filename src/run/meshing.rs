//! Makes a scenario's triangles, and enforces the limit on their number.

use std::sync::Arc;

use eldg_formula::Formula;
use eldg_mesh::element::triangle::CENTROID;
use eldg_mesh::triangulation::plane::{between, distance};
use eldg_mesh::triangulation::{Fault, Shape, Triangulation, from_shape};
use eldg_mesh::{Boundary, Triangles};

use crate::discretisation::max_triangles;
use crate::problem::equation::Terms;
use crate::problem::scenario::MeshSource;
use crate::{Error, Scenario};

/// With N cells across the domain, a curved boundary turns by at most this over N radians along an edge. A small
/// obstacle is then refined with the rest of the mesh.
const TURN_TIMES_CELLS: f64 = 20.0;
/// In radians. Even a coarse mesh then has eight edges round a circle.
const MAX_TURN: f64 = 0.8;

/// `None` for a line or a rectangle.
pub(super) fn triangles(scenario: &Scenario) -> Result<Option<Arc<Triangles>>, Error> {
    let triangulation = match &scenario.mesh_source {
        None => return Ok(None),
        Some(MeshSource::Shape { condition, size }) => {
            Arc::new(mesh_shape(scenario, condition, size.as_ref())?)
        }
        Some(MeshSource::File { file, refinements }) => {
            let splits = refinements - file.refinements.unwrap_or(*refinements);
            let key = if splits > 0 { "refinements" } else { "mesh" };
            check_count(scenario, key, (file.triangulation.triangles.len() as u64) << (2 * splits))?;
            (0..splits).fold(file.triangulation.clone(), |mesh, _| Arc::new(mesh.split()))
        }
    };
    Ok(Some(Arc::new(Triangles::new(triangulation, &scenario.main().terms.side_names))))
}

/// The triangles of a saved state. A shape is not meshed again, since another build might mesh it differently.
pub(super) fn restored(
    scenario: &Scenario,
    triangulation: Arc<Triangulation>,
) -> Result<Arc<Triangles>, Error> {
    let names = &scenario.main().terms.side_names;
    if triangulation.sides.iter().any(|side| !names.contains(side)) {
        return Err(Error::input("sides", "the saved mesh has a side that its scenario does not"));
    }
    Ok(Arc::new(Triangles::new(triangulation, names)))
}

/// What [`Simulation::cells`](crate::Simulation::cells) will be for a saved state, whose mesh is not yet built.
pub(crate) fn cell_counts(scenario: &Scenario, triangulation: Option<&Triangulation>) -> Vec<usize> {
    match triangulation {
        Some(mesh) => vec![mesh.triangles.len()],
        None => scenario.axes.iter().map(|axis| axis.cells).collect(),
    }
}

fn check_count(scenario: &Scenario, key: &str, count: u64) -> Result<(), Error> {
    let max = max_triangles(scenario);
    let message = format!("the mesh would have {count} triangles, and the limit for this problem is {max}");
    if count > max as u64 { Err(Error::input(key, message)) } else { Ok(()) }
}

fn mesh_shape(
    scenario: &Scenario,
    condition: &Formula,
    size: Option<&Formula>,
) -> Result<Triangulation, Error> {
    let [x, y] = [scenario.axes[0], scenario.axes[1]];
    let by_cells = Formula::number(x.spacing().max(y.spacing()));
    let (key, size) = size.map_or(("cells", &by_cells), |size| ("cell_size", size));
    let at = |n: usize| {
        size.value(x.low + x.length() * (n % 5) as f64 / 4.0, y.low + y.length() * (n / 5) as f64 / 4.0, 0.0)
    };
    let largest = (0..25).map(at).filter(|size| size.is_finite()).fold(0.0, f64::max);
    let shape = Shape {
        domain: [x, y].map(|axis| [axis.low, axis.high]),
        condition,
        size,
        max_turn: (TURN_TIMES_CELLS * largest / x.length().max(y.length())).min(MAX_TURN),
        max_triangles: max_triangles(scenario),
    };
    from_shape(&shape)
        .map_err(|error| Error::input(if error.fault == Fault::Shape { "shape" } else { key }, error.message))
}

/// Refuses too many triangles, a probe outside them, and boundary data that apply to none of their sides.
pub(super) fn check_fit(scenario: &Scenario, triangles: &Triangles) -> Result<(), Error> {
    check_count(scenario, "diffusion", triangles.count() as u64)?;
    if let Some(probe) = scenario.probes.iter().find(|probe| !is_in_or_on(triangles, probe.point)) {
        return Err(probe.outside(&['x', 'y'], "the mesh"));
    }
    let check = |terms: &Terms| {
        let is_wall: fn(Boundary) -> bool = |kind| kind == Boundary::Wall;
        let keys = [
            ("boundary_flux", &terms.boundary_flux, is_wall, "a `wall`"),
            ("boundary_value", &terms.boundary_value, Boundary::takes_boundary_value, "`open` or `fixed`"),
        ];
        for (key, formulas, takes, kind) in keys.into_iter().filter(|entry| entry.1.is_given()) {
            if !triangles.side_of.iter().any(|&side| takes(terms.kinds[side]) && formulas.at(side).is_some())
            {
                let sides = triangles.sides.join(", ");
                let message =
                    format!("applies to no side of the mesh. Its sides are {sides}, and one must be {kind}");
                return Err(Error::input(key, message));
            }
        }
        Ok(())
    };
    (0..scenario.fields.len())
        .try_for_each(|n| check(&scenario.fields[n].terms).map_err(|error| scenario.error_in_field(n, error)))
}

/// A point that was typed on a curved boundary may lie just beyond the mesh's version of it.
fn is_in_or_on(triangles: &Triangles, point: [f64; 2]) -> bool {
    /// Of the nearest cell's size.
    const SLACK: f64 = 0.01;
    let cell = triangles.locate_nearest(point, 0, 0.0).0;
    let (frame, reach) = (&triangles.frames[cell], SLACK * triangles.frames[cell].diameter());
    let centre = frame.point(CENTROID);
    triangles.locate(between(point, centre, (reach / distance(point, centre)).min(1.0)), cell).is_some()
}
