//! Where a given velocity passes through the sides of the domain.

use eldg_formula::text::significant;
use eldg_formula::{Encloser, Interval};
use eldg_kernels::transport::Points;
use eldg_kernels::transport::walls::Walls;
use eldg_mesh::search::{Peak, PointCloud, scattered_times, side_clouds};
use eldg_mesh::{Boundary, Grid, Side};

use super::{Given, Source, TYPING_TOLERANCE, describe_place};
use crate::Error;

/// Flow through an open side counts from this fraction of the largest speed. Less is rounding.
const SLOWEST: f64 = 1e-12;

/// The fastest flow through a side, in or out. `None` if it is negligible.
pub(crate) fn crossing_flow(given: &Given, mesh: &Grid, side: Side, speeds: [f64; 2]) -> Option<Peak> {
    let mut peak = Peak::NONE;
    for sample in side_clouds(mesh, side.index(), given.duration()) {
        let PointCloud { time, x, y } = &sample;
        let normal: Vec<_> = given.at(*time, x, y)[side.direction].iter().map(|speed| speed.abs()).collect();
        peak.consider(&sample, &normal);
    }
    let tolerance = if mesh.boundary(side) == Boundary::Wall { TYPING_TOLERANCE } else { SLOWEST };
    (peak.value > tolerance * speeds[side.direction]).then_some(peak)
}

/// Whether interval arithmetic shows that the flow never crosses a side.
pub(crate) fn runs_along(given: &Given, mesh: &Grid, side: Side, speeds: [f64; 2]) -> bool {
    let Source::Formulas { formulas, .. } = &given.source else { return false };
    let [x, y] = [mesh.x, mesh.y].map(|axis| Interval::new(axis.low, axis.high));
    let (mut extent, across) = ([x, y, Interval::new(0.0, given.end_time)], &formulas[side.direction]);
    extent[side.direction] = Interval::point(extent[side.direction].at(f64::from(side.is_high)));
    Encloser::new([across]).over(across, extent).range.magnitude() <= SLOWEST * speeds[side.direction]
}

/// The largest speed in through a side, and the largest out. Each may be zero.
pub(crate) fn fastest_crossings(given: &Given, mesh: &Grid, side: Side) -> [f64; 2] {
    let samples = side_clouds(mesh, side.index(), given.duration());
    let across = samples
        .flat_map(|PointCloud { time, x, y }| std::mem::take(&mut given.at(time, &x, &y)[side.direction]));
    across.fold([0.0; 2], |[inward, outward], component| {
        [(-side.outward() * component).max(inward), (side.outward() * component).max(outward)]
    })
}

/// The component of the velocity across a side, at the middle of each face.
fn across_faces(given: &Given, mesh: &Grid, side: Side, time: f64) -> Vec<f64> {
    let count = mesh.cells_along(side);
    let mut points = Points::new(count);
    for (n, middle) in mesh.face_middles(side).enumerate() {
        [points.x[n], points.y[n]] = middle;
    }
    points.evaluate(given, time, count, false);
    [&points.a, &points.b][side.direction][..count].to_vec()
}

/// Whether the flow enters through each face of a side, given its largest `speeds`.
pub(crate) fn inflowing_faces(
    given: &Given,
    mesh: &Grid,
    side: Side,
    time: f64,
    speeds: [f64; 2],
) -> Vec<bool> {
    let enters = |component: f64| -side.outward() * component > SLOWEST * speeds[0].max(speeds[1]);
    across_faces(given, mesh, side, time).into_iter().map(enters).collect()
}

/// The fraction of the domain that is replaced in unit time, by the mean flow in at one side and out at the opposite.
pub(crate) fn flushing_rate(given: &Given, mesh: &Grid) -> f64 {
    let times = scattered_times(given.duration(), 16);
    let mean = |side: Side| {
        let total: f64 = times.iter().flat_map(|&time| across_faces(given, mesh, side, time)).sum();
        total / (times.len() * mesh.cells_along(side)) as f64
    };
    let open =
        mesh.axes().enumerate().filter(|(_, axis)| axis.sides.iter().all(|side| side.lets_flow_through()));
    open.fold(0.0, |rate, (direction, axis)| {
        let [low, high] = [false, true].map(|is_high| mean(Side { direction, is_high }));
        // An `outflow` side brings in the solution beside it, with its error, so it flushes nothing.
        let flushes = axis.sides[usize::from(low < 0.0)].takes_boundary_value();
        rate + if flushes { low.min(high).max(-low.max(high)).max(0.0) / axis.length() } else { 0.0 }
    })
}

/// Makes a velocity exactly tangential at the walls that it does not cross, and returns whether it crosses any. If
/// there is `advice`, crossing is an error for the scenario's `key`.
pub(crate) fn seal_walls(
    given: &mut Given,
    mesh: &Grid,
    speeds: [f64; 2],
    key: &str,
    advice: Option<&str>,
) -> Result<bool, Error> {
    let walls = mesh.sides().filter(|&(_, boundary)| boundary == Boundary::Wall);
    let crossed: Vec<_> =
        walls.filter_map(|(side, _)| Some((side, crossing_flow(given, mesh, side, speeds)?))).collect();
    if let (Some((side, peak)), Some(advice)) = (crossed.first(), advice) {
        let place = describe_place(mesh.dimensions, peak.place, !given.is_steady());
        let message = format!(
            "points through the wall at {place}, with speed {}. {advice}",
            significant(peak.value, 3)
        );
        return Err(Error::input(format!("{key}[{}]", side.direction), message));
    }
    given.walls = Walls::new(mesh, |side| crossed.iter().any(|wall| wall.0 == side));
    Ok(!crossed.is_empty())
}
