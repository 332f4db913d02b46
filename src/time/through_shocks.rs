//! One step of a conservation law: a long one where the scheme and the flux allow, and otherwise short ones.
//! Diffusion and a source are split off, half before and half after.

use super::split::Split;
use super::{Exchange, Failure, Numerics};
use crate::boundary::Undefined;
use crate::conservation::{Law, Solver, Step, Stray};
use crate::equation::Terms;
use crate::limiter::limit_shocks;
use crate::mesh::{Field, Side};
use crate::scenario::Limiter;
use crate::transport::{Method, eulerian_limit};

#[derive(Clone)]
pub(super) struct ThroughShocks {
    solver: Solver,
    split: Option<Split>,
}

impl ThroughShocks {
    pub(super) fn new(numerics: &Numerics, terms: &Terms) -> Self {
        Self {
            solver: Solver::new(&numerics.mesh, numerics.degree),
            split: Split::new(numerics, terms, false),
        }
    }

    pub(super) fn advance(
        &mut self,
        numerics: &Numerics,
        law: &mut Law,
        span: [f64; 2],
        from: &Field,
        to: &mut Field,
    ) -> Result<Exchange, Failure> {
        let Some(split) = &mut self.split else {
            return convect(numerics, &mut self.solver, law, span, from, to);
        };
        let of_side = |(side, _)| (side, law.waves_enter(side, from, span[0]));
        let entering: Vec<_> = numerics.mesh.sides().map(of_side).collect();
        let enters = |side: Side, _| {
            entering.iter().filter(|own| own.0 == side).flat_map(|own| own.1.clone()).collect()
        };
        split.advance(
            numerics,
            &mut |from, to| convect(numerics, &mut self.solver, law, span, from, to),
            &enters,
            span,
            from,
            to,
        )
    }
}

fn convect(
    numerics: &Numerics,
    solver: &mut Solver,
    law: &mut Law,
    [time, size]: [f64; 2],
    from: &Field,
    to: &mut Field,
) -> Result<Exchange, Failure> {
    loop {
        law.observe(from).map_err(|fault| Failure::Flux(fault.u))?;
        to.copy_from(from);
        let crossed = take_steps(numerics, solver, &Step { law, time, size }, to);
        match law.admit_strays() {
            None => return Ok(Exchange { crossed, boundary_range: law.outside_range(), ..Exchange::NONE }),
            Some(Stray::Undefined(place)) => {
                return Err(Undefined { key: "boundary_value", place, solution: None }.into());
            }
            Some(Stray::Beyond(_)) => {}
        }
    }
}

/// Gives the mass that entered the domain.
fn take_steps(numerics: &Numerics, solver: &mut Solver, step: &Step, field: &mut Field) -> f64 {
    let &Step { law, time, size } = step;
    let mut limit = |field: &mut Field| match numerics.limiter {
        Limiter::Shocks => limit_shocks(&numerics.mesh, field, law.inflections()),
        // These act after the whole step.
        Limiter::None | Limiter::Positive | Limiter::Bounds => {}
    };
    match numerics.method {
        Method::Rkdg => solver.short_step(step, false, field, &mut limit),
        Method::Eldg { .. } if law.obstacle().is_none() => solver.long_step(step, field, &mut limit),
        Method::Eldg { .. } => {
            // More than one only where a source has changed the range since the step's size was chosen.
            let cfl = size * numerics.rate(law.largest_speeds(true));
            let count = (cfl / eulerian_limit(numerics.degree)).ceil().max(1.0);
            let part = |n: usize| Step { law, time: time + n as f64 * size / count, size: size / count };
            (0..count as usize).map(|n| solver.short_step(&part(n), true, field, &mut limit)).sum()
        }
        Method::Sldg { .. } => unreachable!("a scenario refuses SLDG for a conservation law"),
    }
}
