//! Checks every formula of a scenario against the mesh. No error estimate can see a feature that all its meshes miss.

use eldg_formula::text::{describe, readable, significant};
use eldg_formula::{Formula, Variable};
use eldg_mesh::resolution::{Feature, Scale, narrow_feature_on_side, narrow_features};
use eldg_mesh::triangulation::plane::distance;
use eldg_mesh::{Axis, Boundary, BoundaryFace, Grid, Resolution};

use super::{Topic, Warnings};
use crate::discretisation::Numerics;
use crate::problem::equation::System;
use crate::problem::flow::TimeDependence;
use crate::problem::scenario::{Effect, KeyFormula, Part, Scenario};

/// Bounds the cost of searching for a short pulse, in cell-crossing times.
const MAX_CELLS: f64 = 20_000.0;
/// A run with fewer cell-crossing times is too short to tell a pulse from its surroundings.
const MIN_CELLS: f64 = 8.0;
/// At how many faces of a side a pulse is looked for.
const PULSE_PLACES: usize = 3;

/// Warns once for each key of each field, among the formulas whose effect `is_used` by the run.
pub(crate) fn warn_of_unresolved(
    scenario: &Scenario,
    numerics: &Numerics,
    system: &dyn System,
    is_used: impl Fn(Effect) -> bool,
    warnings: &mut Warnings,
) {
    let is_inherited = |own: &KeyFormula| {
        own.effect == Effect::Velocity
            && own.field > 0
            && scenario.fields[own.field].terms.velocity == scenario.main().terms.velocity
    };
    let formulas: Vec<_> =
        scenario.formulas().filter(|own| is_used(own.effect) && !is_inherited(own)).collect();
    let topic_of = |own: &KeyFormula| match own.key {
        "initial" => Topic::NarrowData,
        "velocity" => Topic::NarrowVelocity,
        "source" => Topic::NarrowSource,
        "boundary_value" => Topic::NarrowBoundaryValue,
        _ => Topic::NarrowFormula,
    };
    let check = Check { scenario, numerics, system };
    for topic in [
        Topic::NarrowData,
        Topic::NarrowVelocity,
        Topic::NarrowSource,
        Topic::NarrowBoundaryValue,
        Topic::NarrowFormula,
    ] {
        let keys = formulas.chunk_by(|one, other| (one.key, one.field) == (other.key, other.field));
        let keys = keys.filter(|parts| topic_of(&parts[0]) == topic);
        warnings.raise(topic, || keys.filter_map(|parts| parts.iter().find_map(|part| check.warning(part))));
    }
}

struct Check<'a> {
    scenario: &'a Scenario,
    numerics: &'a Numerics,
    system: &'a dyn System,
}

impl Check<'_> {
    fn warning(&self, own: &KeyFormula) -> Option<String> {
        let (scenario, mesh) = (self.scenario, &*self.numerics.fields[own.field].mesh);
        let (whose, key) = (scenario.of_field_name(own.field), scenario.path_of(own));
        let subject = match own.effect {
            Effect::Initial => format!("The initial data{whose} have"),
            Effect::Final => format!("The exact solution{whose} has"),
            _ => format!("The {}{whose} has", own.key.replace('_', " ")),
        };
        if own.effect == Effect::Shape {
            let Feature { place, widths } = missed_by_mesher(own.formula, mesh)?;
            return Some(format!(
                "{subject} a feature near {}, about {} wide, that is too thin for the mesher (`{key}`). It is left out. \
                 A mesh from Gmsh can have cells so thin.",
                describe(&['x', 'y'], &place),
                readable(widths[0].min(widths[1]), 2),
            ));
        }
        if let Some(feature) = self.feature(own, mesh) {
            return Some(feature.describe(&subject, &key, mesh, &scenario.model.coordinates()));
        }
        let (Part::Side(side), "boundary_value") = (own.part, own.key) else { return None };
        let Pulse { time, duration, cell_time, sizes } = self.pulse(own, mesh, side)?;
        Some(format!(
            "{subject} a pulse near {}, about {} long, that this mesh cannot resolve (`{key}`). The flow takes {} to \
             cross a cell. {} would resolve it.",
            describe(&['t'], &[time]),
            significant(duration, 2),
            significant(cell_time, 2),
            mesh.describe_cells(sizes),
        ))
    }

    fn feature(&self, own: &KeyFormula, mesh: &dyn Resolution) -> Option<Feature> {
        let &Numerics { degree, end_time, .. } = self.numerics;
        let formula = Some(own.formula).filter(|formula| formula.uses_space())?.with_generic_solution();
        let times = match own.effect {
            Effect::Initial => vec![0.0],
            Effect::Final => Vec::from_iter(self.scenario.is_time_of_exact(end_time).then_some(end_time)),
            _ => TimeDependence::sample_times(&formula, mesh, end_time),
        };
        let scale = match own.effect {
            Effect::Velocity => Scale::Magnitude,
            Effect::Diffusivity => Scale::Local,
            _ => Scale::Variation,
        };
        let on_side = |side, time| narrow_feature_on_side(mesh, side, &formula, degree, time, scale);
        times.into_iter().find_map(|time| match (own.part, &self.scenario.main().terms.ideal_flow) {
            (Part::Side(side), _) => on_side(side, time),
            // An ideal flow takes the velocity only where it crosses the boundary.
            (_, Some(kinds)) if own.effect == Effect::Velocity => (0..kinds.len())
                .filter(|&side| kinds[side].lets_flow_through())
                .find_map(|side| on_side(side, time)),
            _ => narrow_features(mesh, &formula, degree, time, scale).first().copied(),
        })
    }

    /// The inflow of one cell-crossing time becomes one cell of the solution, so a shorter pulse is not resolved.
    fn pulse(&self, own: &KeyFormula, mesh: &dyn Resolution, side: usize) -> Option<Pulse> {
        let (value, speeds) =
            (Some(own.formula).filter(|value| value.uses_time())?, self.system.of(own.field).flow().speeds);
        let faces: Vec<_> = mesh.boundary_faces(1).into_iter().filter(|face| face.side == side).collect();
        let stride = faces.len().div_ceil(PULSE_PLACES).max(1);
        faces.iter().skip(stride / 2).step_by(stride).find_map(|face| {
            let [start, end] = [0.0, 1.0].map(|end| mesh.boundary_point(face, end).point);
            let across = usize::from((end[0] - start[0]).abs() > (end[1] - start[1]).abs());
            let [low, high] = mesh.cell_box(face.cell);
            let cell_time = (high[across] - low[across]) / speeds[across];
            let cells = Some((self.numerics.end_time / cell_time).ceil().min(MAX_CELLS))
                .filter(|&cells| cells > MIN_CELLS)?;
            let times =
                Axis { low: 0.0, high: cells * cell_time, cells: cells as usize, sides: [Boundary::Open; 2] };
            let [x, y] = face.points[0].point;
            let in_time = value.with_value(Variable::X, x).with_value(Variable::Y, y).with_time_as_x();
            let Feature { place: [time, _], widths: [duration, _] } = *narrow_features(
                &Grid::uniform(&[times]),
                &in_time,
                self.numerics.degree,
                0.0,
                Scale::Variation,
            )
            .first()?;
            let mut sizes = [f64::INFINITY; 2];
            sizes[across] = duration * speeds[across] / Feature::CELLS_ACROSS;
            Some(Pulse { time, duration, cell_time, sizes })
        })
    }
}

/// A thin wall or channel in a shape's `condition` that the mesh does not have.
fn missed_by_mesher(condition: &Formula, mesh: &dyn Resolution) -> Option<Feature> {
    /// Any grid will do whose cells are far wider than what the mesher can miss.
    const CELLS: usize = 32;
    let grid = Grid::uniform(&[mesh.x, mesh.y].map(|axis| Axis { cells: CELLS, ..axis }));
    // Near a curved boundary, the straight triangles differ from the shape anyway.
    let is_near = |face: &BoundaryFace, point| {
        let [start, end] = [0.0, 1.0].map(|end| mesh.boundary_point(face, end).point);
        distance(start, point) < distance(start, end)
    };
    narrow_features(&grid, condition, 0, 0.0, Scale::Variation).into_iter().find(
        |&Feature { place: [x, y], .. }| {
            mesh.contains([x, y]) == (condition.value(x, y, 0.0) == 0.0)
                && !mesh.boundary_faces(1).iter().any(|face| is_near(face, [x, y]))
        },
    )
}

struct Pulse {
    time: f64,
    duration: f64,
    cell_time: f64,
    /// Of the cells that would resolve it.
    sizes: [f64; 2],
}
