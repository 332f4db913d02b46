//! The semi-discrete DG scheme along a line, for any flux, on a mesh that moves as a whole at the speed α.
//! With g(u) = f(u) − α u,
//!
//! ```text
//! width · Lₚ / λ = ∫ g(u) φₚ′ dξ − G(½) φₚ(½) + G(−½) φₚ(−½)
//! ```
//!
//! G is Godunov's flux: the minimum of g between the states at an edge if left < right, and otherwise the maximum. It
//! is the flux of the entropy solution, whatever the shape of g.

use eldg_mesh::element::gauss;

use super::flux::Flux;
use super::line::{Line, Modes, basis, resized, sample};
use crate::polynomial::add_scaled;
use crate::textbook::godunov;

/// A mesh in uniform motion.
#[derive(Clone, Default)]
pub(super) struct Frame {
    /// α
    pub(super) speed: f64,
    /// u and g at each extremum of g.
    extrema: Vec<[f64; 2]>,
}

impl Frame {
    pub(super) fn set(&mut self, flux: &Flux, speed: f64) {
        self.speed = speed;
        self.extrema.clear();
        self.extrema.extend(flux.states_with_speed(speed).map(|u| [u, flux.value(u) - speed * u]));
    }
}

#[derive(Clone, Default)]
pub(super) struct Rate {
    /// u and g at each cell's left end, right end and Gauss points, and then outside the two sides.
    states: Vec<f64>,
    values: Vec<f64>,
}

impl Rate {
    /// Replaces `cells` by L, and gives the rate at which mass enters at each end, on the same scale.
    pub(super) fn replace(
        &mut self,
        flux: &Flux,
        frame: &Frame,
        walls: [bool; 2],
        line: &Line,
        cells: &mut [Modes],
    ) -> [f64; 2] {
        let (rule, count) = (gauss(line.modes), cells.len());
        let inside = (2 + rule.len()) * count;
        let (states, values) = (resized(&mut self.states, inside + 2), resized(&mut self.values, inside + 2));
        sample(cells, [-0.5, 0.5].into_iter().chain(rule.iter().map(|point| point.0)), states);
        [states[inside], states[inside + 1]] = match line.outside {
            Some(outside) => [outside(0, 0.0), outside(1, 0.0)],
            None => [states[2 * count - 1], states[0]],
        };
        flux.values(states, values);
        values.iter_mut().zip(&*states).for_each(|(f, u)| *f -= frame.speed * u);

        let at = |point: usize| [states[point], values[point]];
        let at_side = |side: usize, before: usize, after: usize| {
            if walls[side] { 0.0 } else { godunov(at(before), at(after), &frame.extrema) }
        };
        let [entering, leaving] = [at_side(0, inside, 0), at_side(1, 2 * count - 1, inside + 1)];
        let [left, right] = [-0.5, 0.5].map(|xi| line.truncated(basis(xi)));
        let weighted_slopes = line.weighted_slopes();
        let mut before = entering;
        for (i, cell) in cells.iter_mut().enumerate() {
            let after =
                if i + 1 < count { godunov(at(count + i), at(i + 1), &frame.extrema) } else { leaving };
            let mut rate = left.map(|value| value * before);
            add_scaled(&mut rate, -after, &right);
            for (g, slopes) in weighted_slopes[..rule.len()].iter().enumerate() {
                add_scaled(&mut rate, values[(2 + g) * count + i], slopes);
            }
            let scale = line.span / line.width(i);
            (*cell, before) = (rate.map(|rate| rate * scale), after);
        }
        if line.outside.is_some() { [line.span * entering, -line.span * leaving] } else { [0.0; 2] }
    }
}
