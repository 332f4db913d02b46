//! The entropy solution in 1D, for a convex or concave flux: the Lax–Oleinik formula from the initial data, in one go.
//!
//! The initial formula is first fitted by cubics to rounding, on intervals that shrink towards its jumps and corners.

use eldg_formula::Program;
use eldg_mesh::Boundary;

use super::characteristics::Characteristics;
use super::data::Detail;
use super::fit::{Fit, Samples, cubic};
use super::law::Law;
use super::line::Line;
use crate::polynomial::value;

/// A reference solution is fitted to rounding.
const DETAIL: Detail = Detail { max_pieces: 256, tolerance: 1e-13, halvings: 36 };
/// The fit's first intervals, per cell and in all. Fewer would miss narrow features.
const INTERVALS_PER_CELL: usize = 2;
const MIN_INTERVALS: usize = 2048;

impl Law {
    pub fn has_entropy_solution(&self) -> bool {
        self.traceable().is_some()
    }

    /// u at the increasing positions `x` in the domain. `None` if the Lax–Oleinik formula does not apply.
    pub fn entropy_solution(&self, initial: &Program, time: f64, x: &[f64]) -> Option<Vec<f64>> {
        let law = self.traceable().filter(|_| !x.is_empty())?;
        let (mesh, flux) = (&law.mesh, &law.directions[0].flux);
        let function = |places: Samples| {
            let mut values = Samples::default();
            initial.evaluate(0.0, &places.map(|place| mesh.x.position(place)), &[], &mut [&mut values]);
            values
        };
        let tolerance = DETAIL.fit_tolerance(flux.range);
        let fit = Fit { function: &function, tolerance, halvings: DETAIL.halvings };
        let count = (INTERVALS_PER_CELL * mesh.x.cells).max(MIN_INTERVALS);
        let (mut edges, mut cells) = (vec![0.0], Vec::new());
        let fits = fit.cover([0.0, mesh.x.cells as f64], count, &mut |[_, end], samples| {
            edges.push(end);
            cells.push(cubic(samples));
        });

        let outside = |side: usize, fraction: f64| match mesh.x.sides[side] {
            Boundary::Outflow => value(&cells[side * (cells.len() - 1)], side as f64 - 0.5),
            _ => law.outside([0, side], 0.0, fraction * time),
        };
        let line = Line { edges: &edges, ..Line::of(mesh, 4, time, &outside) };
        let targets: Vec<_> = x.iter().map(|&x| mesh.x.grid(x).max(0.0).min(line.length())).collect();
        let (mut characteristics, mut feet) = (Characteristics::default(), Vec::new());
        characteristics.start(flux, &line, &cells, DETAIL);
        if !(fits && characteristics.data.fits_sides) {
            return None;
        }
        characteristics.trace(flux, &targets, &mut feet);
        feet.iter().map(|foot| foot.potential.is_finite().then_some(foot.start.u)).collect()
    }
}
