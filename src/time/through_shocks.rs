//! One step of a conservation law's flux: a long one where the scheme and the flux allow, and otherwise short ones.

use eldg_kernels::conservation::{Law, Solver, Step};
use eldg_kernels::limiter::{Layers, limit_shocks};
use eldg_kernels::transport::{Method, eulerian_limit};
use eldg_mesh::Field;
use eldg_mesh::State;

use super::step_size::Search;
use super::{Context, Stepper};
use crate::discretisation::{Exchange, Exchanges, Failure, Numerics};
use crate::problem::equation::Motion;
use crate::problem::scenario::Limiter;

#[derive(Clone)]
pub(super) struct ThroughShocks {
    pub(super) solver: Solver,
    order: f64,
}

impl ThroughShocks {
    pub(super) fn new(&Numerics { ref mesh, degree, .. }: &Numerics) -> Self {
        Self { solver: Solver::new(mesh, degree), order: degree as f64 + 1.0 }
    }
}

impl Stepper for ThroughShocks {
    fn order(&self) -> f64 {
        self.order
    }

    fn longest_stable(&self, _: &mut Search, longest: f64) -> f64 {
        longest
    }

    fn advance(
        &mut self,
        context: &mut Context,
        [time, size]: [f64; 2],
        from: &State,
        to: &mut State,
    ) -> Result<Exchanges, Failure> {
        let (numerics, solver, field) = (context.numerics, &mut self.solver, to.main_mut());
        let (law, boundary_range) = ready_law(context, [time, size], true, from.main())?;
        let mut limit = |field: &mut Field| limit(numerics, law, Layers::default(), field);
        let step = Step { law, time, size };
        field.copy_from(from.main());
        let crossed = match numerics.method {
            Method::Rkdg => solver.short_step(&step, false, field, &mut limit),
            Method::Eldg { .. } if law.obstacle().is_none() => solver.long_step(&step, field, &mut limit),
            Method::Eldg { .. } => {
                // More than one only where the range has changed since the step's size was chosen.
                let longest = eulerian_limit(numerics.degree) / numerics.rate(law.largest_speeds(true));
                parts(step, longest).map(|part| solver.short_step(&part, true, field, &mut limit)).sum()
            }
            Method::Sldg { .. } => unreachable!("a scenario refuses SLDG for a conservation law"),
        };
        Ok(Exchanges::of_main(Exchange { crossed, boundary_range, ..Exchange::NONE }))
    }
}

/// The law, ready for a step over `span`, and the range of the states outside its sides.
pub(super) fn ready_law<'a>(
    context: &'a mut Context,
    span: [f64; 2],
    is_split: bool,
    solution: &Field,
) -> Result<(&'a Law, [f64; 2]), Failure> {
    let Motion::Conserved(law) = context.system.main_mut().motion() else {
        unreachable!("it was composed for this equation")
    };
    let boundary_range = law.start_step(span, is_split, solution)?;
    Ok((law, boundary_range))
}

/// A step as equal parts of at most `longest`.
pub(super) fn parts(Step { law, time, size }: Step, longest: f64) -> impl Iterator<Item = Step> {
    let count = (size / longest).ceil().max(1.0);
    (0..count as usize).map(move |n| Step { law, time: time + n as f64 * size / count, size: size / count })
}

/// What acts after each sweep or stage. The other limiters act after the whole step.
pub(super) fn limit(numerics: &Numerics, law: &Law, layers: Layers, field: &mut Field) {
    match numerics.main().limiter {
        Limiter::Shocks => limit_shocks(&numerics.mesh, field, law.inflections(), layers),
        Limiter::None | Limiter::Positive | Limiter::Bounds => {}
    }
}
