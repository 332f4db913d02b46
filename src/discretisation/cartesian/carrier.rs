//! The linear step for the fields that one velocity carries, on a mesh that may be padded, and what it takes into the domain.

use eldg_kernels::transport::{Advected, Step, Transport, Velocity};
use eldg_mesh::Field;

use super::Extension;
use crate::discretisation::advective::Fluid;
use crate::discretisation::{Exchanges, Failure, Numerics, Padding};
use crate::problem::equation::{Equation, Form};
use crate::problem::flow::{Flow, Given};
use crate::time::implicit::Cargo;
use crate::time::linear::background;

#[derive(Clone)]
pub(crate) struct Carrier {
    pub(crate) fields: Vec<usize>,
    pub(crate) flow: Flow,
    pub(crate) velocity: Extension,
    mesh_velocity: Option<Extension>,
    transport: Transport,
    fluid: Option<Fluid>,
    /// Storage for the fields of a step less their backgrounds.
    shifted: Vec<Field>,
}

impl Carrier {
    pub(crate) fn new(
        numerics: &Numerics,
        fields: &[usize],
        equation: &dyn Equation,
        padding: &Padding,
    ) -> Self {
        let (&Numerics { degree, method, end_time, .. }, flow) = (numerics, *equation.flow());
        let extended = |given: &Given| Extension::new(given, padding, flow.speeds, end_time);
        Self {
            fields: fields.to_vec(),
            flow,
            velocity: extended(equation.given().expect("it was composed for this equation")),
            mesh_velocity: numerics.mesh_velocity.as_ref().map(extended),
            transport: Transport::new(&padding.mesh, degree, method),
            fluid: (numerics.main().terms.form == Form::Advective).then(|| Fluid::new(padding, degree)),
            shifted: Vec::new(),
        }
    }

    pub(crate) fn is_advective(&self) -> bool {
        self.fluid.is_some()
    }

    /// Whether the flow can raise the values of a field with this padding.
    pub(crate) fn gathers(&self, padding: &Padding) -> bool {
        !self.is_advective() && (self.flow.divergence != 0.0 || padding.passed_walls().next().is_some())
    }

    /// The constant to leave out of the linear step, which would not keep it exactly.
    pub(crate) fn background(&self, padding: &Padding, field: &Field) -> f64 {
        if self.is_advective() || self.gathers(padding) { 0.0 } else { background(field) }
    }

    /// Carries its fields of each state, and sets their exchanges to those of the first. The lists are of all fields.
    pub(crate) fn carry(
        &mut self,
        (paddings, backgrounds): (&[Padding], &[f64]),
        [time, size]: [f64; 2],
        cargo: &mut [Cargo],
        exchanges: &mut Exchanges,
    ) -> Result<(), Failure> {
        let Self { fields, flow, velocity, mesh_velocity, transport, fluid, shifted } = self;
        let mut own = Vec::new();
        for Cargo { from, to, .. } in cargo {
            let pairs = from.iter().zip(to.iter_mut()).enumerate();
            own.extend(pairs.filter(|(n, _)| fields.contains(n)));
        }
        if flow.speeds == [0.0; 2] && mesh_velocity.is_none() {
            own.iter_mut().for_each(|(_, (from, to))| to.copy_from(from));
            return Ok(());
        }
        let copies = own.iter().filter(|load| backgrounds[load.0] != 0.0).count();
        shifted.resize_with(shifted.len().max(copies), || own[0].1.0.clone());
        let (mut copies, mut loads) = (shifted.iter_mut(), Vec::<Advected>::new());
        for (n, (from, to)) in &mut own {
            let copy = copies.by_ref().take(usize::from(backgrounds[*n] != 0.0)).next().map(|copy| {
                copy.copy_from(from);
                copy.add_constant(-backgrounds[*n]);
                &*copy
            });
            loads.push((copy.unwrap_or(from), to));
        }
        let count = loads.len();
        loads.extend(fluid.as_mut().map(|fluid| (&fluid.uniform, &mut fluid.density)));
        let (mesh, mesh_velocity) =
            (&paddings[0].mesh, mesh_velocity.as_ref().map(|given| given as &dyn Velocity));
        let step = Step { velocity, mesh_velocity, time, size };
        transport.advance_all(mesh, &step, &mut loads)?;
        for (index, ((from, to), &n)) in loads[..count].iter_mut().zip(fields.iter().cycle()).enumerate() {
            paddings[n].return_through_walls(to);
            if index < fields.len() {
                exchanges[n].crossed =
                    transport.crossed(mesh, &step, index, from) + paddings[n].ghost_loss(from, to);
            }
        }
        // The first state goes last, to leave its masses in the exchanges.
        for (n, (_, to)) in own.into_iter().rev() {
            if let Some(fluid) = fluid {
                exchanges[n].made = fluid.divide(&paddings[n], to)?;
            }
            if backgrounds[n] != 0.0 {
                to.add_constant(backgrounds[n]);
            }
        }
        Ok(())
    }
}
