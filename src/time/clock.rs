//! The elapsed time and the `t` of the equation, which differ once a run has been reversed.

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Clock {
    /// It never decreases.
    pub(crate) elapsed: f64,
    /// The run is going back towards the initial data.
    pub(crate) backward: bool,
    /// The elapsed time at which `t` was, or will be, zero.
    pub(crate) origin: f64,
}

impl Clock {
    /// 1, or −1 while going backwards.
    pub(crate) fn direction(&self) -> f64 {
        if self.backward { -1.0 } else { 1.0 }
    }

    /// The `t` of the equation.
    pub(crate) fn solution_time(&self) -> f64 {
        (self.elapsed - self.origin).abs()
    }

    /// The elapsed time at which the run in the present direction ends.
    pub(crate) fn end_of_leg(&self, end_time: f64) -> f64 {
        if self.backward { self.origin } else { self.origin + end_time }
    }

    /// Reverses time by negating the steps. That is equivalent to mirroring v, but needs no symmetric domain.
    pub(crate) fn reverse(&mut self) {
        self.origin = self.elapsed + self.direction() * self.solution_time();
        self.backward = !self.backward;
    }
}
