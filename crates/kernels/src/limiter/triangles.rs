//! The limiters on triangles. Each scales a cell's polynomial about its mean, which counts the cell's slivers.

use eldg_mesh::element::SAMPLE_POINTS;
use eldg_mesh::element::triangle::{CENTROID, CORNERS, Modal, Polynomial, collapsed_rule, modes_at, on_edge};
use eldg_mesh::triangulation::Across;
use eldg_mesh::{Field, NO_RANGE, Triangles, joined};

use super::means::redistribute;

/// Keeps the field in `range`. With `removes_oscillations`, each cell also stays within the means around it.
pub fn limit_triangles(
    triangles: &Triangles,
    field: &mut Field,
    range: Option<[f64; 2]>,
    removes_oscillations: bool,
) {
    let (degree, modes, mut cells) = (field.degree, field.modes.len(), field.coefficients());
    // How far a cell's mean lies above its mode 0.
    let offset = |cell: usize, u: &[f64]| {
        let in_slivers = triangles
            .boundary_edges_of(cell)
            .flat_map(|boundary_edge| u.iter().zip(&triangles.slivers[boundary_edge]).skip(1));
        in_slivers.map(|(u, integral)| u * integral).sum::<f64>() / triangles.areas[cell]
    };
    let mut means: Vec<_> = cells.chunks(modes).enumerate().map(|(cell, u)| u[0] + offset(cell, u)).collect();
    let [low, high] = range.unwrap_or([f64::NEG_INFINITY, f64::INFINITY]);
    redistribute_locally(triangles, &mut means, [low, high]);
    redistribute(&mut |visit| visit(&mut means, &|cell| triangles.areas[cell]), low, high);
    let factors =
        if removes_oscillations { vertex_factors(triangles, field, &means) } else { vec![1.0; means.len()] };

    let on_edges = (0..3)
        .flat_map(|edge| (0..SAMPLE_POINTS).map(move |n| on_edge(edge, n as f64 / SAMPLE_POINTS as f64)));
    let places = collapsed_rule(SAMPLE_POINTS).into_iter().map(|[xi, eta, _]| [xi, eta]).chain(on_edges);
    let checks: Vec<_> = places.map(|place| modes_at(degree, place)).collect();
    let largest: Modal =
        std::array::from_fn(|m| checks.iter().map(|modes| modes[m].abs()).fold(0.0, f64::max));
    for (cell, u) in cells.chunks_mut(modes).enumerate() {
        let (mean, offset) = (means[cell], offset(cell, u));
        let reach = offset.abs() + u.iter().zip(largest).skip(1).map(|(u, mode)| u.abs() * mode).sum::<f64>();
        let deviation =
            |modes: &Modal| u.iter().zip(modes).skip(1).map(|(u, mode)| u * mode).sum::<f64>() - offset;
        let checks = if reach > (mean - low).min(high - mean) { &checks[..] } else { &[] };
        let fractions = checks.iter().map(|modes| fitting(deviation(modes), mean, [low, high]));
        let factor = fractions.fold(factors[cell], f64::min);
        u.iter_mut().for_each(|u| *u *= factor);
        u[0] = mean - factor * offset;
    }
    field.set_coefficients(&cells);
}

/// The largest fraction of a deviation from a mean that stays in a range.
fn fitting(deviation: f64, mean: f64, [low, high]: [f64; 2]) -> f64 {
    let room = if deviation > 0.0 { high - mean } else { mean - low }.max(0.0);
    if deviation.abs() > room { room / deviation.abs() } else { 1.0 }
}

/// Gives each mean's excess to the cells across its edges, as far as they have room.
fn redistribute_locally(triangles: &Triangles, means: &mut [f64], [low, high]: [f64; 2]) {
    for cell in 0..means.len() {
        let (bound, sign) = if means[cell] < low { (low, -1.0) } else { (high, 1.0) };
        let excess = triangles.areas[cell] * sign * (means[cell] - bound);
        let neighbours =
            triangles.across[cell].iter().filter(|_| excess > 0.0).filter_map(|across| match *across {
                Across::Cell { cell, .. } => Some(cell as usize),
                Across::Boundary(_) => None,
            });
        let room = |mean: f64| (sign * (bound - mean)).max(0.0);
        let total: f64 = neighbours.clone().map(|other| triangles.areas[other] * room(means[other])).sum();
        if total > 0.0 {
            neighbours
                .for_each(|other| means[other] += sign * (excess / total).min(1.0) * room(means[other]));
            means[cell] =
                if excess < total { bound } else { means[cell] - sign * total / triangles.areas[cell] };
        }
    }
}

/// Kuzmin's hierarchical vertex-based limiter (J. Comput. Appl. Math. 233, 2010). At each corner, a polynomial must lie
/// within the means of the cells that meet there. It is spared if its derivatives pass the same test, as they do at a
/// smooth extremum. A corner on the boundary has cells on one side only, and is not tested.
fn vertex_factors(triangles: &Triangles, field: &Field, means: &[f64]) -> Vec<f64> {
    let polynomials: Vec<Polynomial> = (0..triangles.count()).map(|cell| field.polynomial(cell)).collect();
    let factors = |centres: &[f64], at: &dyn Fn(usize, [f64; 2]) -> f64| -> Vec<f64> {
        let mut ranges = vec![NO_RANGE; triangles.points.len()];
        for (corners, &centre) in triangles.triangles.iter().zip(centres) {
            corners
                .iter()
                .for_each(|&vertex| ranges[vertex as usize] = joined(ranges[vertex as usize], [centre; 2]));
        }
        (0..triangles.boundary_edges.len()).for_each(|edge| {
            ranges[triangles.boundary_vertices(edge)[0]] = [f64::NEG_INFINITY, f64::INFINITY]
        });
        let of_cell = |(cell, (corners, &centre)): (usize, (&[u32; 3], &f64))| {
            let of_corner =
                |k: usize| fitting(at(cell, CORNERS[k]) - centre, centre, ranges[corners[k] as usize]);
            (0..3).map(of_corner).fold(1.0, f64::min)
        };
        triangles.triangles.iter().zip(centres).enumerate().map(of_cell).collect()
    };
    let of_values = factors(means, &|cell, place| polynomials[cell].at(place));
    if field.degree < 2 {
        return of_values;
    }
    let [in_x, in_y] = [0, 1].map(|c| {
        let slope = |cell: usize, place| triangles.frames[cell].gradient(polynomials[cell].slopes(place))[c];
        factors(&(0..triangles.count()).map(|cell| slope(cell, CENTROID)).collect::<Vec<_>>(), &slope)
    });
    (0..triangles.count()).map(|cell| of_values[cell].max(in_x[cell].min(in_y[cell]))).collect()
}
