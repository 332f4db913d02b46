//! The linear step: conservative transport by a known velocity, with nothing flowing in.

use super::step_size::Search;
use super::{Context, Exchange, Failure, Numerics, Stepper};
use crate::mesh::Field;
use crate::space::State;
use crate::transport::{Step, Tangled, Transport};

#[derive(Clone)]
pub(super) struct Linear {
    pub(super) transport: Transport,
    order: f64,
    /// The solution less its background, made when there first is one.
    rest: Option<Field>,
}

impl Linear {
    pub(super) fn new(&Numerics { ref mesh, degree, method, .. }: &Numerics) -> Self {
        Self { transport: Transport::new(mesh, degree, method), order: degree as f64 + 1.0, rest: None }
    }

    /// Gives the mass that came in.
    pub(super) fn carry(
        &mut self,
        Numerics { mesh, .. }: &Numerics,
        step: &Step,
        background: f64,
        from: &Field,
        to: &mut Field,
    ) -> Result<f64, Tangled> {
        if background == 0.0 {
            self.transport.advance(mesh, step, from, to)?;
            return Ok(self.transport.crossed(mesh, step, from));
        }
        let rest = self.rest.get_or_insert_with(|| from.clone());
        rest.copy_from(from);
        rest.add_constant(-background);
        self.transport.advance(mesh, step, rest, to)?;
        to.add_constant(background);
        Ok(self.transport.crossed(mesh, step, rest))
    }
}

impl Stepper for Linear {
    fn order(&self) -> f64 {
        self.order
    }

    fn longest_stable(&self, search: &mut Search, longest: f64) -> f64 {
        search.longest_passing(longest)
    }

    fn advance(
        &mut self,
        context: &mut Context,
        [time, size]: [f64; 2],
        from: &State,
        to: &mut State,
    ) -> Result<Exchange, Failure> {
        let step = context.numerics.linear_step(context.equation.velocity(), time, size);
        let crossed = self.carry(context.numerics, &step, context.background, from.main(), to.main_mut())?;
        Ok(Exchange::crossing(crossed))
    }
}
