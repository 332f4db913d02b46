//! The initial and boundary data of a step along a line, as one curve in space and time: down the low side from the end
//! of the step to its start, along the line, and up the high side. A periodic line has only the middle part.
//!
//! The curve carries the state u, and the *potential* W = ∫ (u dx − f dt) along it. W is measured from a state near
//! the data, so that an offset in the data costs no digits.

use super::fit::{Fit, Samples, cubic};
use super::flux::Flux;
use super::line::{Line, Modes};
use crate::polynomial::{integral, value};

/// A part of the curve on which u is one polynomial in ξ, which runs from −½ to ½.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub(super) u: Modes,
    /// dW/dξ
    pub(super) density: Modes,
    /// W at the piece's start.
    pub(super) potential: f64,
    /// At both ends.
    pub(super) place: [f64; 2],
    /// What is left of the step's span λ, at both ends.
    pub(super) remaining: [f64; 2],
}

#[derive(Clone, Copy, Default)]
pub(super) struct DataPoint {
    pub(super) u: f64,
    pub(super) place: f64,
    pub(super) remaining: f64,
}

impl Piece {
    #[inline]
    pub(super) fn at(&self, xi: f64) -> DataPoint {
        let between =
            |[start, end]: [f64; 2]| if xi == 0.5 { end } else { start + (xi + 0.5) * (end - start) };
        DataPoint { u: value(&self.u, xi), place: between(self.place), remaining: between(self.remaining) }
    }

    #[inline]
    pub(super) fn potential_at(&self, xi: f64) -> f64 {
        self.potential + integral(&self.density, xi)
    }
}

/// How accurately the boundary states are fitted in time.
#[derive(Clone, Copy)]
pub(super) struct Detail {
    /// Each side starts with one piece for each cell that the fastest wave crosses, but at most this many.
    pub(super) max_pieces: usize,
    /// As a fraction of the solution's range.
    pub(super) tolerance: f64,
    pub(super) halvings: usize,
}

impl Detail {
    pub(super) fn fit_tolerance(&self, [low, high]: [f64; 2]) -> f64 {
        self.tolerance * (high - low) + 16.0 * f64::EPSILON * high.max(-low)
    }
}

#[derive(Clone, Default)]
pub(super) struct Data {
    pub(super) pieces: Vec<Piece>,
    /// The pieces that are the line's cells.
    pub(super) cells: std::ops::Range<usize>,
    /// The state that W is measured from, and its flux.
    pub(super) origin: [f64; 2],
    /// ∫ (u − origin) dx over the line.
    pub(super) mass: f64,
    /// The length of a periodic line.
    pub(super) period: Option<f64>,
    /// Whether the boundary states were fitted to the tolerance.
    pub(super) fits_sides: bool,
}

impl Data {
    pub(super) fn gather(&mut self, flux: &Flux, line: &Line, cells: &[Modes], detail: Detail) {
        let origin = flux.range[0].max(0.0).min(flux.range[1]);
        self.origin = [origin, flux.value(origin)];
        self.period = line.outside.is_none().then_some(line.length());
        self.pieces.clear();
        self.fits_sides = true;
        self.add_side(flux, line, 0, detail);
        let mut potential = 0.0;
        for piece in self.pieces.iter_mut().rev() {
            potential -= piece.density[0];
            piece.potential = potential;
        }
        self.cells = self.pieces.len()..self.pieces.len() + cells.len();
        self.pieces.extend(cells.iter().zip(line.edges.windows(2)).map(|(&u, ends)| Piece {
            u,
            density: [u[0] - origin, u[1], u[2], u[3]].map(|mode| mode * (ends[1] - ends[0])),
            potential: 0.0,
            place: [ends[0], ends[1]],
            remaining: [line.span; 2],
        }));
        self.add_side(flux, line, 1, detail);
        potential = 0.0;
        for piece in &mut self.pieces[self.cells.start..] {
            piece.potential = potential;
            potential += piece.density[0];
        }
        self.mass = self.pieces.get(self.cells.end).map_or(potential, |piece| piece.potential);
    }

    fn add_side(&mut self, flux: &Flux, line: &Line, side: usize, detail: Detail) {
        let Some(outside) = line.outside else { return };
        let fastest = flux.speeds[1].max(-flux.speeds[0]);
        let crossed = line.span * fastest / line.width(side * (line.cells() - 1));
        let count = (crossed.ceil() as usize).clamp(1, detail.max_pieces);
        // A state whose waves run away from the line sends in only the fan as far as the sonic state.
        let inward = if flux.is_concave == (side == 0) { -1.0 } else { 1.0 };
        let entering = |u: f64| if inward * (u - flux.sonic) < 0.0 { flux.sonic } else { u };
        let fit = Fit {
            function: &|fractions| fractions.map(|fraction| entering(outside(side, fraction))),
            tolerance: detail.fit_tolerance(flux.range),
            halvings: detail.halvings,
        };
        // The curve runs back in time on the low side.
        self.fits_sides &= fit.cover([[1.0, 0.0], [0.0, 1.0]][side], count, &mut |fractions, u| {
            let remaining = fractions.map(|fraction| (1.0 - fraction) * line.span);
            let mut f = Samples::default();
            flux.values(&u, &mut f);
            let density = cubic(f.map(|f| (f - self.origin[1]) * (remaining[1] - remaining[0])));
            let place = [side as f64 * line.length(); 2];
            self.pieces.push(Piece { u: cubic(u), density, potential: 0.0, place, remaining });
        });
    }
}
