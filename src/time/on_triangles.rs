//! A step by given velocities over triangles, with any of inflow, diffusion, sources and the advective form.

use eldg_mesh::State;

use super::forced::entry_time;
use super::implicit::{Cargo, Implicit};
use super::implicit_terms::{ImplicitTerms, Setting};
use super::step_size::Search;
use super::{Context, Stepper};
use crate::discretisation::triangles::carrier::Carrier;
use crate::discretisation::{Exchanges, Failure, Numerics, Padding};
use crate::problem::equation::System;

#[derive(Clone)]
pub(crate) struct OnTriangles {
    carriers: Vec<Carrier>,
    implicit: Option<Implicit>,
    order: f64,
    first_step: f64,
}

impl OnTriangles {
    pub(crate) fn new(numerics: &Numerics, system: &System) -> Self {
        let (triangles, fields) = (numerics.mesh.triangles(), &numerics.fields);
        let implicit = numerics.has_implicit_terms.then(|| {
            let paddings: Vec<_> = fields.iter().map(|own| Padding::new(&own.mesh, |_| 0)).collect();
            Implicit::new(ImplicitTerms::new(numerics, system, &paddings, false), numerics.zero_state())
        });
        let (mut has_inflow, mut first_step) = (false, f64::INFINITY);
        for (own, boundary_edge) in
            fields.iter().enumerate().filter_map(|(n, own)| Some((own, system.of(n).boundary_flow()?)))
        {
            for ((edge, kind), &inward) in triangles
                .boundary_edges
                .iter()
                .zip(own.mesh.boundary_kinds())
                .zip(&boundary_edge.inward_speeds)
            {
                has_inflow |= inward > 0.0;
                if inward > 0.0 && kind.takes_boundary_value() && own.terms.diffuses() {
                    let nu = own.diffusivity[0][0].min(own.diffusivity[1][0]);
                    first_step = first_step.min(entry_time(
                        nu,
                        inward,
                        triangles.frames[edge.cell as usize].diameter(),
                    ));
                }
            }
        }
        let highest = if implicit.is_none() { 4 } else { 3 - usize::from(has_inflow) };
        let groups = system.groups().iter().zip(system.carriers());
        Self {
            carriers: groups.map(|(group, equation)| Carrier::new(numerics, group, equation)).collect(),
            implicit,
            order: (numerics.degree + 1).min(highest) as f64,
            first_step,
        }
    }
}

impl Stepper for OnTriangles {
    fn order(&self) -> f64 {
        self.order
    }

    fn longest_stable(&self, search: &mut Search, longest: f64) -> f64 {
        search.longest_passing(longest)
    }

    fn first_step(&self) -> f64 {
        self.first_step
    }

    fn least_matching_cfl(&self) -> f64 {
        if self.order > 2.0 { 0.0 } else { 1.0 }
    }

    fn implicit_terms(&mut self) -> Option<&mut ImplicitTerms> {
        Some(&mut self.implicit.as_mut()?.implicit_terms)
    }

    fn advance(
        &mut self,
        &mut Context { numerics, ref system, past_sizes, .. }: &mut Context,
        span: [f64; 2],
        from: &State,
        to: &mut State,
    ) -> Result<Exchanges, Failure> {
        let Self { carriers, implicit, .. } = self;
        let mut carry = |span: [f64; 2], cargo: &mut [Cargo]| {
            let mut exchanges = Exchanges::NONE;
            for (carrier, equation) in carriers.iter_mut().zip(system.carriers()) {
                carrier.carry((numerics, equation), span, cargo, &mut exchanges)?;
            }
            Ok(exchanges)
        };
        let setting = Setting { enters: &|_, _, _| Vec::new(), fraction_outside: 0.0, past_sizes };
        let mut exchanges = match implicit {
            Some(implicit) => implicit.advance(&setting, &mut carry, span, from, to)?,
            None => carry(span, &mut [Cargo { from, to, supplied_until: span[0] }])?,
        };
        for (carrier, equation) in
            carriers.iter().zip(system.carriers()).filter(|(carrier, _)| carrier.gathers)
        {
            carrier
                .fields
                .iter()
                .for_each(|&n| exchanges[n].gather(&numerics.mesh, equation.flow(), span[1]));
        }
        Ok(exchanges)
    }
}
