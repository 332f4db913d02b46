//! The fluxes through the faces of a line, from the states on their two sides.

/// How the solution moves. Face n is the low end of cell n.
pub enum Flux<'a> {
    /// Writes the velocity at each face, at a time.
    Linear(&'a dyn Fn(f64, &mut [f64])),
    /// Writes f(u) for each u. The second part is u and f(u) at each extremum of f.
    Nonlinear(&'a dyn Fn(&[f64], &mut [f64]), &'a [[f64; 2]]),
}

/// Godunov's flux, from u and f(u) on each side and at each extremum of f: the minimum of f between the two states if
/// left < right, and otherwise the maximum. For a linear flux it is the upwind one.
#[inline]
pub fn godunov([left, of_left]: [f64; 2], [right, of_right]: [f64; 2], extrema: &[[f64; 2]]) -> f64 {
    let rises = left < right;
    let pick = |one: f64, other: f64| if (one < other) == rises { one } else { other };
    let between = extrema.iter().filter(|[u, _]| (left < *u) != (right < *u));
    between.fold(pick(of_left, of_right), |best, &[_, flux]| pick(flux, best))
}

/// One entry a face.
#[derive(Clone, Default)]
pub(super) struct Faces {
    pub(super) of_left: Vec<f64>,
    pub(super) of_right: Vec<f64>,
    pub(super) godunov: Vec<f64>,
}

impl Faces {
    /// Only a linear flux reads `velocities`.
    pub(super) fn solve(&mut self, flux: &Flux, velocities: &[f64], left: &[f64], right: &[f64]) {
        for (states, fluxes) in [(left, &mut self.of_left), (right, &mut self.of_right)] {
            fluxes.resize(states.len(), 0.0);
            match flux {
                Flux::Linear(_) => {
                    fluxes.iter_mut().zip(states).zip(velocities).for_each(|((f, u), a)| *f = a * u);
                }
                Flux::Nonlinear(values, _) => values(states, fluxes),
            }
        }
        let sides = left.iter().zip(&self.of_left).zip(right.iter().zip(&self.of_right));
        let sides =
            sides.map(|((&left, &of_left), (&right, &of_right))| ([left, of_left], [right, of_right]));
        self.godunov.clear();
        match flux {
            Flux::Nonlinear(_, extrema @ [_, ..]) => {
                self.godunov.extend(sides.map(|(left, right)| godunov(left, right, extrema)));
            }
            // With no inner loop, this one vectorises.
            _ => self.godunov.extend(sides.map(|(left, right)| godunov(left, right, &[]))),
        }
    }
}
