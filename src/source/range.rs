//! Whether a source keeps the solution within a range.

use crate::flow::search::{Cloud, Region};
use crate::formula::{Formula, Program};
use crate::mesh::Mesh;

/// An end of the range is the extreme of a formula, which may lie a little inside the source's own.
const SLACK: f64 = 1e-6;

/// For each finite end of the range, a point where the source drives a solution of that value out of it, if any.
pub(crate) fn drives_past(
    source: &Formula,
    mesh: &Mesh,
    end_time: f64,
    [low, high]: [f64; 2],
) -> [Option<[f64; 2]>; 2] {
    let program = Program::compile(std::slice::from_ref(source));
    let region = Region::new(mesh, if source.uses_time() { end_time } else { 0.0 });
    let slack = if high.is_finite() { SLACK * (high - low) } else { 0.0 };
    [(low, -1.0), (high, 1.0)].map(|(end, outward): (f64, f64)| {
        region.clouds().filter(|_| end.is_finite()).find_map(|Cloud { time, x, y }| {
            let mut rates = vec![0.0; x.len()];
            program.evaluate_with(time, [&x, &y], &vec![end; x.len()], &mut [&mut rates]);
            rates.iter().position(|rate| outward * rate * end_time > slack).map(|n| [x[n], y[n]])
        })
    })
}

/// Whether a solution whose data and boundary values have this range stays at or above zero.
pub(crate) fn keeps_sign(source: &Formula, mesh: &Mesh, end_time: f64, [low, high]: [f64; 2]) -> bool {
    low >= -f64::EPSILON * high && drives_past(source, mesh, end_time, [0.0, f64::INFINITY])[0].is_none()
}
