//! What a given velocity does on a scale finer than the mesh: jumps, and narrow features.

use std::f64::consts::TAU;

use eldg_formula::Interval;
use eldg_mesh::resolution::{Scale, narrow_features};
use eldg_mesh::{Grid, Resolution};

use super::given::FineStructure;
use super::jumps::find_jumps;
use super::{Given, Source};

/// A jump under this fraction of the largest speed is too weak to matter.
const NOTICEABLE_JUMP: f64 = 1e-4;

/// Bounds the cost of the search for jumps, in lines a direction.
const LINES: usize = 24;

impl FineStructure {
    /// Adds the jumps and the narrow features that are present at `time`.
    pub(super) fn search(&mut self, given: &Given, mesh: &Grid, degree: usize, time: f64, speeds: [f64; 2]) {
        let cells: Vec<_> = match &given.source {
            Source::Closure(_) => (0..LINES)
                .map(|n| [mesh.x, mesh.y].map(|axis| (2 * n + 1) * axis.cells / (2 * LINES)))
                .collect(),
            Source::Formulas { formulas, .. } => {
                let mut unresolved = Vec::new();
                for (c, formula) in formulas.iter().enumerate() {
                    let cells = mesh.unresolved_cells(formula, time, NOTICEABLE_JUMP * speeds[c]);
                    if self.feature.is_none() && !cells.is_empty() {
                        self.feature =
                            narrow_features(mesh, formula, degree, time, Scale::Magnitude).first().copied();
                    }
                    unresolved.extend(cells);
                }
                unresolved.iter().copied().step_by(unresolved.len().div_ceil(LINES).max(1)).collect()
            }
        };
        for [i, j] in cells.into_iter().take(if mesh.dimensions == 1 { 1 } else { LINES }) {
            // Off centre, since a formula's own jump often lies on a cell's centre line.
            let through =
                [mesh.x.position(mesh.edges()[i] + 0.47 * mesh.width(i)), mesh.y.position(j as f64 + 0.53)];
            (0..mesh.dimensions)
                .for_each(|along| self.search_along(given, mesh, time, speeds, through, along));
        }
    }

    fn search_along(
        &mut self,
        given: &Given,
        mesh: &Grid,
        time: f64,
        speeds: [f64; 2],
        through: [f64; 2],
        along: usize,
    ) {
        let axis = [mesh.x, mesh.y][along];
        let at =
            |coordinate: f64| if along == 0 { [coordinate, through[1]] } else { [through[0], coordinate] };
        // Just inside the domain, since a jump on its very edge affects no cell.
        let ends = Interval::new(axis.low + 1e-9 * axis.length(), axis.high - 1e-9 * axis.length());
        let count = (4 * axis.cells).clamp(256, 1 << 16);
        let places = (0..=count).map(|n| at(ends.low + (ends.high - ends.low) * n as f64 / count as f64));
        let (x, y): (Vec<_>, Vec<_>) = places.map(|[x, y]| (x, y)).unzip();
        for (c, values) in given.at(time, &x, &y).iter().enumerate() {
            let value = |coordinate: f64| given.at(time, &at(coordinate)[..1], &at(coordinate)[1..])[c][0];
            let (noticeable, sharpness) = (NOTICEABLE_JUMP * speeds[c], axis.length() / count as f64 / 64.0);
            for place in find_jumps(values, ends, noticeable, sharpness, value).take(8).map(at) {
                self.jump.get_or_insert(place);
                self.jump_divergence = self.jump_divergence.max(divergence_round(given, mesh, time, place));
            }
        }
    }
}

/// The divergence of a cell with a jump at `centre`, from the flux out of a small circle. Zero for a flow along the
/// jump.
fn divergence_round(given: &Given, mesh: &Grid, time: f64, centre: [f64; 2]) -> f64 {
    /// Enough that the rule's own error at the jump is about 1% of the jump.
    const POINTS: usize = 512;
    let spacing = [mesh.x.spacing(), mesh.y.spacing()];
    let normals: Vec<_> = (0..POINTS)
        .map(|n| (TAU * (n as f64 + 0.5) / POINTS as f64).sin_cos())
        .map(|(s, c)| [c, s])
        .collect();
    let [x, y] = [0, 1]
        .map(|c| normals.iter().map(|normal| centre[c] + normal[c] * spacing[c] / 16.0).collect::<Vec<_>>());
    let velocity = given.at(time, &x, &y);
    let (mut outflow, mut spread) = (0.0, 0.0);
    for c in 0..mesh.dimensions {
        let rates = || velocity[c].iter().map(|value| value / spacing[c]);
        outflow +=
            rates().zip(&normals).map(|(rate, normal)| rate * normal[c]).sum::<f64>() * TAU / POINTS as f64;
        spread += rates().fold(f64::NEG_INFINITY, f64::max) - rates().fold(f64::INFINITY, f64::min);
    }
    // A smaller flux may be the quadrature's own error at the jump.
    if outflow.abs() > 4.0 * spread * TAU / POINTS as f64 { outflow.abs() / 2.0 } else { 0.0 }
}
