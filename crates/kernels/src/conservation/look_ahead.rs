//! What a long step in 1D would do, for drawing: the feet of the edges, and the characteristics that end in shocks.

use eldg_mesh::Field;
use eldg_mesh::sort::sorted_by;

use super::characteristics::Characteristics;
use super::law::Law;
use super::line::{Line, Modes};
use super::long_step::DETAIL;
use crate::polynomial::value;

/// The time at which a characteristic meets a shock is found to one part in this many of the step.
const SAMPLE_TIMES: usize = 64;
/// Feet this close, in cells, belong to one characteristic. It allows for the error of the search.
const SAME_FOOT: f64 = 1e-3;

pub struct LookAhead {
    /// In grid units. A characteristic that enters through a side is continued back to the start of the step.
    pub feet: Vec<f64>,
    /// For each cell centre whose characteristic meets a shock: its x, the shock's x, and the fraction of the step.
    pub swallowed: Vec<[f64; 3]>,
}

impl Law {
    /// Needs a law with no obstacle.
    pub fn look_ahead(&self, solution: &Field, time: f64, size: f64) -> LookAhead {
        let (mesh, flux, modes) = (&self.mesh, &self.directions[0].flux, solution.degree + 1);
        let cell =
            |i: usize| std::array::from_fn(|p| if p < modes { solution.row(0).line(p)[i] } else { 0.0 });
        let cells: Vec<Modes> = (0..mesh.x.cells).map(cell).collect();
        let (span, length) = (size / mesh.x.spacing(), mesh.x.cells as f64);
        let feet_at = |fraction: f64, targets: &[f64]| {
            let outside =
                |side: usize, part: f64| self.outside([0, side], 0.0, time + part * fraction * size);
            let (mut characteristics, mut feet) = (Characteristics::default(), Vec::new());
            characteristics.start(flux, &Line::of(mesh, modes, fraction * size, &outside), &cells, DETAIL);
            characteristics.trace(flux, targets, &mut feet);
            let starts = feet.into_iter().map(|foot| foot.start);
            starts
                .map(|start| start.place - (fraction * span - start.remaining) * flux.speed(start.u))
                .collect::<Vec<_>>()
        };

        // The start of each characteristic, and the distance that it would cover.
        let centre = |(i, u): (usize, &Modes)| {
            [mesh.edges()[i] + 0.5 * mesh.width(i), span * flux.speed(value(u, 0.0))]
        };
        let mut running: Vec<[f64; 2]> = cells.iter().enumerate().map(centre).collect();
        let mut swallowed = Vec::new();
        for fraction in (1..=SAMPLE_TIMES).map(|sample| sample as f64 / SAMPLE_TIMES as f64) {
            let place = |&[start, distance]: &[f64; 2]| start + fraction * distance;
            let image = |path: &[f64; 2]| {
                if mesh.x.is_periodic() { place(path).rem_euclid(length) } else { place(path) }
            };
            running.retain(|path| (0.0..=length).contains(&image(path)));
            running = sorted_by(running, image);
            if running.is_empty() {
                break;
            }
            let mut feet = feet_at(fraction, &running.iter().map(image).collect::<Vec<_>>()).into_iter();
            running.retain(|path| {
                let is_own = |foot: f64| (image(path) - foot - fraction * path[1]).abs() < SAME_FOOT;
                let runs_on = feet.next().is_some_and(is_own);
                if !runs_on {
                    swallowed.push([mesh.x.position(path[0]), mesh.x.position(place(path)), fraction]);
                }
                runs_on
            });
        }
        let mut feet = feet_at(1.0, &mesh.edges()[..mesh.x.distinct_lines()]);
        feet.extend(mesh.x.is_periodic().then(|| feet[0] + length));
        LookAhead { feet, swallowed }
    }
}
