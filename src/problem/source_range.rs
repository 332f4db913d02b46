//! Whether a source or a given flux keeps a field within a range.

use eldg_formula::{Formula, Program, Variable};
use eldg_mesh::Mesh;
use eldg_mesh::search::{PointCloud, Region};

/// A limiter's range comes from a numerical search, so it may be this fraction too narrow for the source.
const SLACK: f64 = 1e-6;
/// An unbounded variable is sampled over this many powers of ten.
const DECADES: f64 = 12.0;

/// For each finite end of a field's range, a point where the source drives a solution of that value out of the range,
/// if there is one. `ranges` bound all the fields.
pub(crate) fn drives_past(
    field: usize,
    source: &Formula,
    mesh: &Mesh,
    end_time: f64,
    ranges: &[[f64; 2]],
) -> [Option<[f64; 2]>; 2] {
    let (program, [low, high]) = (Program::compile(std::slice::from_ref(source)), ranges[field]);
    let region = Region::new(mesh, if source.uses_time() { end_time } else { 0.0 });
    let slack = if high.is_finite() { SLACK * (high - low) } else { 0.0 };
    let variables = Formula::solution_variables([source]);
    [(low, -1.0), (high, 1.0)].map(|(end, outward): (f64, f64)| {
        let mut tried = 0;
        region.clouds().filter(|_| end.is_finite()).find_map(|PointCloud { time, x, y }| {
            let samples = |(index, &variable): (usize, &Variable)| {
                let range = match variable {
                    Variable::Field(n) if n == field => [end; 2],
                    Variable::Field(n) => ranges[n],
                    _ => [f64::NEG_INFINITY, f64::INFINITY],
                };
                // Irrational strides make the variables independent of each other.
                let stride = (index as f64 + 2.0).ln();
                (tried..tried + x.len()).map(|n| scattered(range, (n as f64 * stride).fract())).collect()
            };
            let samples: Vec<Vec<f64>> = variables.iter().enumerate().map(samples).collect();
            let inputs = |variable: Variable| match variables.iter().position(|&known| known == variable) {
                Some(index) => &samples[index][..],
                None if variable == Variable::X => &x[..],
                None => &y[..],
            };
            let mut rates = vec![0.0; x.len()];
            program.evaluate_by(time, x.len(), &inputs, &mut [&mut rates]);
            tried += x.len();
            rates.iter().position(|rate| outward * rate * end_time > slack).map(|n| [x[n], y[n]])
        })
    })
}

/// The value at a fraction of the way through a range that may lack an end.
fn scattered([low, high]: [f64; 2], fraction: f64) -> f64 {
    let distance = |fraction: f64| 10_f64.powf(DECADES * (fraction - 0.5));
    match (low.is_finite(), high.is_finite()) {
        (true, true) => low + fraction * (high - low),
        (true, false) => low + distance(fraction),
        (false, _) => distance((2.0 * fraction - 1.0).abs()).copysign(fraction - 0.5),
    }
}

/// Which fields are never negative, given the range of each one's data, and its source and given fluxes.
pub(crate) fn never_negative(fields: &[([f64; 2], Vec<&Formula>)], mesh: &Mesh, end_time: f64) -> Vec<bool> {
    let min = |[low, high]: [f64; 2]| if low >= -f64::EPSILON * high { 0.0 } else { f64::NEG_INFINITY };
    let mut ranges: Vec<_> = fields.iter().map(|field| [min(field.0), f64::INFINITY]).collect();
    // One field that turns negative may drive others negative.
    while let Some(n) = (0..fields.len()).find(|&n| {
        fields[n].1.iter().any(|formula| drives_past(n, formula, mesh, end_time, &ranges)[0].is_some())
    }) {
        ranges[n][0] = f64::NEG_INFINITY;
    }
    ranges.iter().map(|range| range[0] == 0.0).collect()
}
