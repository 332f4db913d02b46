//! The time that has passed, and the `t` of the equation, which differ once a run has been turned round.

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Clock {
    /// The time that has passed, which never falls.
    pub(crate) elapsed: f64,
    /// The run is unwinding towards the initial data.
    pub(crate) backward: bool,
    /// The reading when the solution was, or will be, at its start.
    pub(crate) origin: f64,
}

impl Clock {
    /// 1, or −1 while unwinding.
    pub(crate) fn direction(&self) -> f64 {
        if self.backward { -1.0 } else { 1.0 }
    }

    /// The `t` of the equation, which falls while the run unwinds.
    pub(crate) fn solution_time(&self) -> f64 {
        (self.elapsed - self.origin).abs()
    }

    /// The reading when the present direction of time ends.
    pub(crate) fn end_of_leg(&self, end_time: f64) -> f64 {
        if self.backward { self.origin } else { self.origin + end_time }
    }

    /// Negating the step is the same as mirroring v, running on and mirroring back, and needs no symmetric domain.
    pub(crate) fn reverse(&mut self) {
        self.origin = self.elapsed + self.direction() * self.solution_time();
        self.backward = !self.backward;
    }
}
