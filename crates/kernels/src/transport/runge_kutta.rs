//! Runge–Kutta methods of order degree + 1: Euler, SSP2, SSP3 and the classical fourth-order method.
//!
//! Each fits one pattern, which keeps a single running sum. With L = Δt · rate at the stage's time:
//!
//! ```text
//! next = start + of_sum · sum + of_rate · L        sum += weight · L
//! ```

#[derive(Debug, Clone, Copy)]
pub struct Stage {
    /// When the rate is taken, as a fraction of the step.
    pub time: f64,
    /// The time of `next`.
    pub(crate) next_time: f64,
    pub(crate) of_sum: f64,
    pub(crate) of_rate: f64,
    pub(crate) weight: f64,
}

const fn stage(time: f64, next_time: f64, of_sum: f64, of_rate: f64, weight: f64) -> Stage {
    Stage { time, next_time, of_sum, of_rate, weight }
}

const METHODS: [&[Stage]; 4] = [
    &[stage(0.0, 1.0, 0.0, 1.0, 1.0)],
    &[stage(0.0, 1.0, 0.0, 1.0, 0.5), stage(1.0, 1.0, 1.0, 0.5, 0.5)],
    &[
        stage(0.0, 1.0, 0.0, 1.0, 1.0 / 6.0),
        stage(1.0, 0.5, 1.5, 0.25, 1.0 / 6.0),
        stage(0.5, 1.0, 1.0, 2.0 / 3.0, 2.0 / 3.0),
    ],
    &[
        stage(0.0, 0.5, 0.0, 0.5, 1.0 / 6.0),
        stage(0.5, 0.5, 0.0, 0.5, 1.0 / 3.0),
        stage(0.5, 1.0, 0.0, 1.0, 1.0 / 3.0),
        stage(1.0, 1.0, 1.0, 1.0 / 6.0, 1.0 / 6.0),
    ],
];

pub fn stages(degree: usize) -> &'static [Stage] {
    METHODS[degree]
}

impl Stage {
    /// The pattern for one number: updates `sum`, and gives `next − start`.
    #[inline(always)]
    pub(crate) fn change(&self, sum: &mut f64, rate: f64) -> f64 {
        let change = self.of_sum * *sum + self.of_rate * rate;
        *sum += self.weight * rate;
        change
    }
}

/// The largest stable CFL number of upwind DG with this Runge–Kutta method, close to 1 / (2 · degree + 1).
pub fn eulerian_limit(degree: usize) -> f64 {
    [1.0, 0.333, 0.209, 0.145][degree]
}
